"""What one person may do to one report now, by the workflow table."""

from dataclasses import dataclass
from functools import cached_property

from praca.accounts.models import User
from praca.common.errors import Forbidden, Missing, Refused
from praca.journal.models import Signature
from praca.problems.choices import Signing, State
from praca.problems.models import CorrectiveAction, Problem
from praca.problems.workflow import SIGNING_IN, STEPS, Step
from praca.projects.roles import CONTRIBUTORS, Role, Roles, in_words

_NOT_INDEPENDENT = "You wrote in section C, D or E, so someone else must sign for S&MA."


@dataclass(frozen=True)
class Slot:
    role: Role
    signature: Signature | None


class Standing:
    def __init__(
        self,
        problem: Problem,
        user: User,
        roles: Roles,
        signatures: list[Signature] | None = None,
    ) -> None:
        self.problem, self.user, self.roles = problem, user, roles
        if signatures is not None:
            self.signatures = signatures

    @cached_property
    def signatures(self) -> list[Signature]:
        return list(self.problem.signatures)

    @cached_property
    def is_author(self) -> bool:
        return self.user in self.problem.authors.all()

    @property
    def signing(self) -> Signing | None:
        """What the open slots are for."""
        return SIGNING_IN.get(State(self.problem.state))

    @cached_property
    def slots(self) -> list[Slot]:
        step = self.signing
        given = {s.role: s for s in self.signatures if s.step == step and not s.superseded_at}
        return [Slot(Role(role), given.get(role)) for role in self.problem.signers]

    @property
    def unsigned(self) -> list[Role]:
        return [slot.role for slot in self.slots if slot.signature is None]

    def signable(self) -> list[Role]:
        """The open slots that this person may fill; raises the reason if there is none."""
        if any(slot.signature and slot.signature.signer_id == self.user.pk for slot in self.slots):
            raise Refused("You have signed this step. One person fills one slot.")
        mine = [role for role in self.unsigned if role in self.roles]
        if not mine:
            raise Forbidden(f"This step waits for {in_words(frozenset(self.unsigned))}.")
        if mine == [Role.SMA] and self.is_author:
            raise Forbidden(_NOT_INDEPENDENT)
        return [role for role in mine if role != Role.SMA or not self.is_author]

    def require_role(self, name: str, action: CorrectiveAction | None = None) -> None:
        step = STEPS[name]
        if not (self.roles & step.roles or self._stands_in(step, action)):
            raise Forbidden(f"“{step.label}” is not open to you. Who may: {step.who}.")

    def require(self, name: str, action: CorrectiveAction | None = None) -> None:
        """Raise unless the step is open to this person. What it still needs is `missing`."""
        self.require_role(name, action)
        step, problem = STEPS[name], self.problem
        if problem.state not in step.states:
            locked = " Signed content is locked: reject or reopen the report to change it."
            raise Refused(
                f"“{step.label}” is not possible while the report’s state is {problem.state}."
                + (locked if name.startswith("edit") else "")
            )
        if name == "sign":
            self.signable()
        elif step.signed and self.is_author:
            raise Forbidden(_NOT_INDEPENDENT)
        elif name == "set_final_code" and problem.final_code_reviewed:
            raise Refused("The reviewers signed this code. Reject the report to change it.")
        elif name == "rule_not_relevant" and not (problem.relevant and problem.is_fault):
            raise Refused("This report does not count against reliability now.")
        elif name == "rule_relevant" and problem.relevant:
            raise Refused("This report has not been ruled out.")

    def missing(self, name: str) -> list[Missing]:
        return list(STEPS[name].guard(self.problem))

    def may(self, name: str, action: CorrectiveAction | None = None) -> bool:
        try:
            self.require(name, action)
        except (Forbidden, Refused):
            return False
        return True

    @cached_property
    def allowed(self) -> list[str]:
        return [name for name in STEPS if self.may(name)]

    def _stands_in(self, step: Step, action: CorrectiveAction | None) -> bool:
        person = {"initiator": self.problem.initiator_id, "owner": action and action.owner_id}
        return bool(self.roles & CONTRIBUTORS) and person.get(step.also) == self.user.pk
