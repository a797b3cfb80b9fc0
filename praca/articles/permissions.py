"""What one person may do to one proposed disposition now."""

from functools import cached_property
from typing import Any

from praca.accounts.models import User
from praca.articles.choices import DecisionKind
from praca.articles.models import ArticleDecision
from praca.common.errors import Forbidden, Refused, permitted
from praca.journal.models import Signature
from praca.problems.board_voting import Hearing
from praca.problems.workflow import CONVENERS
from praca.projects.access import require_role
from praca.projects.roles import ASSURANCE, SIGNERS, Role, Roles
from praca.projects.slots import Slot, signable_roles, slots_of, unsigned_roles

VERBS = {
    "sign": SIGNERS,
    "put_before_board": CONVENERS,
    "vote": SIGNERS,
    "decide": ASSURANCE,
    "withdraw": SIGNERS,
}
# What `DecisionPermissions` reads of a decision.
READ = ("problem__authors", "problem__occurrence_of__authors", "meeting__seats", "votes")
_NOT_INDEPENDENT = (
    "You proposed this, or wrote in the report’s analysis, so someone else must sign for S&MA."
)


class DecisionPermissions:
    def __init__(
        self,
        decision: ArticleDecision,
        user: User,
        roles: Roles,
        signatures: list[Signature] | None = None,
    ) -> None:
        self.decision, self.user, self.roles = decision, user, roles
        self.signatures = list(decision.signatures) if signatures is None else signatures

    @cached_property
    def authors(self) -> set[int]:
        return {self.decision.written_by_id, *(a.pk for a in self.decision.problem.all_authors)}

    @property
    def slots(self) -> list[Slot]:
        return slots_of(self.decision.signers, DecisionKind.DISPOSITION, self.signatures)

    @property
    def unsigned(self) -> list[Role]:
        return unsigned_roles(self.slots) if self.decision.pending else []

    def signable(self) -> list[Role]:
        not_sma = _NOT_INDEPENDENT if self.user.pk in self.authors else ""
        return signable_roles(self.slots, self.user, self.roles, not_sma, self.authors)

    @cached_property
    def hearing(self) -> Hearing:
        """The board hears it as it does a report: it has a `meeting` and `votes` too."""
        item: Any = self.decision
        if not (item.awaits_board and item.meeting_id):
            raise Refused("This disposition is not waiting on the agenda of a board meeting.")
        return Hearing(item, self.user, self.roles, self.authors)

    def require(self, verb: str) -> None:
        decision = self.decision
        require_role(self.roles, VERBS[verb])
        if not decision.pending:
            raise Refused(f"This decision is {decision.get_state_display().lower()}.")
        if verb == "sign":
            self.signable()
        elif verb == "put_before_board" and (decision.meeting_id or not decision.needs_board):
            raise Refused("This disposition is not waiting for a place on an agenda.")
        elif verb == "vote":
            self.hearing.voter()
        elif verb == "decide":
            if self.user.pk in self.authors:
                raise Forbidden(_NOT_INDEPENDENT)
            self.hearing.require_decidable()

    def may(self, verb: str) -> bool:
        return permitted(self.require, verb)

    @property
    def allowed(self) -> list[str]:
        return [verb for verb in VERBS if self.may(verb)]

    @property
    def asked(self) -> list[str]:
        """The steps that wait for this person."""
        verbs = [verb for verb in self.allowed if verb != "withdraw"]
        if "vote" in verbs and self.hearing.voter() in self.hearing.votes:
            verbs.remove("vote")
        return verbs
