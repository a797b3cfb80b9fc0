"""What one person may do to one waiver now."""

from functools import cached_property

from praca.common.errors import Forbidden, Refused, permitted
from praca.journal.models import Signature
from praca.problems.article_summary import may_have_waiver
from praca.problems.choices import ReportState
from praca.problems.models import Problem, Waiver
from praca.problems.permissions import ReportPermissions
from praca.problems.workflow import ENGINEERS
from praca.projects.access import require_role
from praca.projects.roles import SIGNERS, Role
from praca.projects.slots import Slot, slots_of, unsigned_roles

STEP = "waiver"
MEANING = "I approve this waiver, for the articles and the time that it names."
VERBS = ("edit", "sign", "withdraw")


def why_unsignable(waiver: Waiver, problem: Problem) -> str:
    """Why nobody can sign this pending waiver of `problem` as it stands; blank if they can."""
    if not may_have_waiver(problem):
        return f"The disposition of {problem} no longer calls for a waiver."
    return "Its last valid day has passed." if waiver.expired else ""


class WaiverPermissions:
    def __init__(
        self,
        waiver: Waiver,
        on_report: ReportPermissions,
        signatures: list[Signature] | None = None,
    ) -> None:
        self.waiver, self.on_report, self.roles = waiver, on_report, on_report.roles
        if signatures is not None:
            self.signatures = signatures

    @cached_property
    def signatures(self) -> list[Signature]:
        return list(self.waiver.signatures)

    @cached_property
    def slots(self) -> list[Slot]:
        return slots_of(self.waiver.signers, STEP, self.signatures)

    @property
    def unsigned(self) -> list[Role]:
        return unsigned_roles(self.slots) if self.waiver.pending else []

    def signable(self) -> list[Role]:
        return self.on_report.signable(self.slots)

    def require(self, verb: str) -> None:
        waiver = self.waiver
        require_role(self.roles, ENGINEERS if verb == "edit" else SIGNERS)
        if verb == "withdraw" and waiver.state == Waiver.State.APPROVED:
            self._require_revocable()
        elif not waiver.pending:
            raise Refused(f"This waiver is {waiver.state}.")
        elif verb == "edit" and any(slot.signature for slot in self.slots):
            raise Refused("Signing has begun, so it is locked. Withdraw it and write another.")
        elif verb == "sign":
            self._require_signable()

    def _require_revocable(self) -> None:
        if not self.roles & (SIGNERS - ENGINEERS):
            raise Forbidden("Only S&MA or a manager can withdraw an approved waiver.")
        problem = self.on_report.problem
        if problem.verification and self.waiver.pk in problem.verification.waivers:
            raise Refused(
                f"The signed verification of {problem} rests on this waiver. "
                "Reject or reopen that report first."
            )

    def _require_signable(self) -> None:
        problem = self.on_report.problem
        if problem.state in (ReportState.ANALYSIS, ReportState.REVIEW):
            raise Refused(f"It can be signed once {problem} has passed review and the board.")
        if reason := why_unsignable(self.waiver, problem):
            raise Refused(reason)
        self.signable()

    def may(self, verb: str) -> bool:
        return permitted(self.require, verb)

    @property
    def allowed(self) -> list[str]:
        return [verb for verb in VERBS if self.may(verb)]
