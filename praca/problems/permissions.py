"""What one person may do to one report now, by the workflow table."""

from functools import cached_property

from praca.accounts.models import User
from praca.common.errors import Forbidden, Missing, Refused, permitted
from praca.common.orm.related import children
from praca.journal.models import Signature, signatures_on
from praca.problems.article_summary import may_have_waiver
from praca.problems.board_voting import Hearing
from praca.problems.choices import ReportState, Signing
from praca.problems.guards import unanswered_dissent
from praca.problems.models import CorrectiveAction, Dissent, Problem, ReportClass
from praca.problems.sections import READ_BY_FIGURES
from praca.problems.workflow import SIGNING_IN, STEPS, Step, signers_for
from praca.projects.roles import CONTRIBUTORS, Role, Roles, apart_from
from praca.projects.slots import (
    Slot,
    require_absent_could_sign,
    signable_roles,
    slots_of,
    unsigned_roles,
)

_NOT_INDEPENDENT = (
    "You wrote in section C, D or E, or marked an action done, so someone else must sign for S&MA."
)
_BEFORE_THE_BOARD = ("vote", "decide_board", "defer_board")


class ReportPermissions:
    def __init__(
        self,
        problem: Problem,
        user: User,
        roles: Roles,
        signatures: list[Signature] | None = None,
        authors: set[int] | None = None,
    ) -> None:
        self.problem, self.user, self.roles = problem, user, roles
        if signatures is not None:
            self.signatures = signatures
        if authors is not None:
            self.authors = authors

    @cached_property
    def signatures(self) -> list[Signature]:
        return signatures_on(self.problem)

    @cached_property
    def authors(self) -> set[int]:
        return {author.pk for author in self.problem.all_authors}

    @property
    def is_author(self) -> bool:
        return self.user.pk in self.authors

    @property
    def fixed_fields(self) -> tuple[str, ...]:
        """The fields of sections A and B that this person cannot change once it is submitted."""
        return () if self.roles & CONTRIBUTORS else READ_BY_FIGURES

    @cached_property
    def hearing(self) -> Hearing:
        """Raises unless the report waits on an agenda."""
        item = self.problem.agenda_item
        if item is None or not item.pending:
            raise Refused("This report is not waiting on the agenda of a board meeting.")
        return Hearing(item, self.user, self.roles, self.authors)

    @property
    def signing(self) -> Signing | None:
        """What the open slots are for."""
        return SIGNING_IN.get(ReportState(self.problem.state))

    @cached_property
    def slots(self) -> list[Slot]:
        return slots_of(self.problem.signers, self.signing, self.signatures)

    @property
    def unsigned(self) -> list[Role]:
        return unsigned_roles(self.slots)

    def signable(self, slots: list[Slot] | None = None) -> list[Role]:
        """The open slots that this person may fill; raises the reason if there is none."""
        not_sma = _NOT_INDEPENDENT if self.is_author else ""
        return signable_roles(slots or self.slots, self.user, self.roles, not_sma, self.authors)

    def signable_on_entering(self, state: ReportState) -> list[Role]:
        """The slots that this person could fill at once, having moved the report to `state`."""
        if state == ReportState.APPROVAL and any(unanswered_dissent(self.problem)):
            return []
        # Whoever sends it to review becomes an author.
        authors = self.authors | {self.user.pk} if state == ReportState.REVIEW else self.authors
        then = ReportPermissions(self.problem, self.user, self.roles, [], authors)
        try:
            return then.signable(slots_of(signers_for(self.problem, state), SIGNING_IN[state], []))
        except (Forbidden, Refused):
            return []

    def require_role(self, name: str, action: CorrectiveAction | None = None) -> None:
        step = STEPS[name]
        if not (self.roles & step.roles or self._is_also(step, action)):
            raise Forbidden(f"“{step.label}” is not open to you. Who may: {step.who}.")

    def require(self, name: str, action: CorrectiveAction | None = None) -> None:
        """Raise unless the step is open to this person. What it still needs is `missing`."""
        self.require_role(name, action)
        step, problem = STEPS[name], self.problem
        if problem.state not in step.states:
            locked = " Signed content is locked: reject or reopen the report to change it."
            if name == "attach" and problem.state in STEPS["add_addendum"].states:
                locked += " A file can be added as an addendum, which no signature covers."
            raise Refused(
                f"“{step.label}” is not possible while the report’s state is {problem.state}."
                + (locked if name.startswith(("edit", "attach")) else "")
            )
        if name == "sign":
            self.signable()
        elif step.signed:
            self._require_independent()
        if name in _BEFORE_THE_BOARD:
            self._require_part_in_hearing(name)
        elif name == "request_waiver" and not may_have_waiver(problem):
            raise Refused("A waiver goes with a repair, a use as is or a request for a waiver.")
        elif name == "set_final_code" and problem.final_code_reviewed:
            raise Refused("The reviewers signed this code. Reject the report to change it.")
        elif name == "rule_not_relevant" and not (problem.relevant and problem.is_fault):
            raise Refused("This report does not count against reliability now.")
        elif name in ("raise_class", "lower_class") and not self.classes_for(name):
            raise Refused("The project has no such class for this report.")
        elif name == "rule_relevant":
            self._require_countable()

    @cached_property
    def _classes(self) -> list[ReportClass]:
        return children(self.problem.project, "report_classes")

    def classes_for(self, step: str) -> list[ReportClass]:
        """Those that `raise_class` or `lower_class` could give it."""
        problem = self.problem
        now = problem.report_class.rank if problem.report_class else -1
        return [
            each
            for each in self._classes
            if not each.retired
            and (each.rank < now if step == "lower_class" else each.rank >= now)
            and each.pk != problem.report_class_id
            and (each.allows_failures or not problem.is_serious)
        ]

    def require_may_answer(self, dissent: Dissent) -> None:
        self.require("answer_dissent")
        if dissent.author_id == self.user.pk:
            raise Forbidden("This dissent is yours, so someone else must answer it.")
        if dissent.answer:
            raise Refused(f"{dissent.answerer} has answered this dissent.")
        if not apart_from(self.roles, [dissent.author_id]) & STEPS["answer_dissent"].roles:
            raise Forbidden("You stand in for the dissenter, so someone else must answer.")

    def missing(self, name: str) -> list[Missing]:
        return list(STEPS[name].guard(self.problem))

    def may(self, name: str, action: CorrectiveAction | None = None) -> bool:
        return permitted(self.require, name, action)

    def can_take(self, name: str) -> bool:
        """Whether the step is open to this person, and the report lacks nothing for it."""
        return self.may(name) and not self.missing(name)

    @cached_property
    def allowed(self) -> list[str]:
        # Most steps fail on state or role, and asking `may` costs an exception each.
        steps = (step for step in STEPS.values() if self.problem.state in step.states)
        mine = (step for step in steps if self.roles & step.roles or self._is_also(step, None))
        return [step.name for step in mine if self.may(step.name)]

    def _require_independent(self) -> None:
        if self.is_author:
            raise Forbidden(_NOT_INDEPENDENT)
        require_absent_could_sign(self.roles, self.authors)

    def _require_part_in_hearing(self, name: str) -> None:
        hearing = self.hearing
        if name == "vote":
            hearing.voter()
        elif name == "decide_board":
            hearing.require_decidable()

    def _require_countable(self) -> None:
        if self.problem.relevant:
            raise Refused("This report has not been ruled out.")
        if (fix := self.problem.verification) and fix.diagnosis is not None and fix.campaigns:
            raise Refused(
                "Its extended diagnosis would raise reliability, so S&MA must verify it anew. "
                "Reject or reopen it to action first."
            )

    def _is_also(self, step: Step, action: CorrectiveAction | None) -> bool:
        if not (step.also and self.roles & step.also_roles):
            return False
        if step.also == "owner":
            return action is not None and self.user.pk in action.owner_ids
        return self.problem.initiator_id == self.user.pk
