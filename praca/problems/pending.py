"""What a report waits for, and from whom. Home, the report's buttons and notices all ask here."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import Any

from praca.common.errors import Forbidden, Refused, permitted
from praca.common.orm.related import by_ids, children, read_related_of
from praca.journal.models import Signature, signatures_of_many
from praca.problems import guards
from praca.problems.article_summary import read_summaries
from praca.problems.choices import ReportState
from praca.problems.models import AgendaItem, CorrectiveAction, Dissent, Problem, Waiver
from praca.problems.permissions import ReportPermissions
from praca.problems.restricted import readers_of
from praca.problems.waiver_permissions import STEP as WAIVER_STEP
from praca.problems.waiver_permissions import why_unsignable
from praca.problems.workflow import CONVENERS, ENGINEERS, SIGNING_IN, STEPS
from praca.projects.roles import (
    ASSURANCE,
    REPORTERS,
    SIGNERS,
    Role,
    Roles,
    lent_roles,
    own_roles,
)
from praca.projects.slots import Slot, slots_of, unsigned_roles
from praca.projects.team import Team

# Any signer may withdraw a waiver or reject a report, but these are asked to.
ENGINEERS_AND_SMA = ENGINEERS | ASSURANCE

_READ_IN = {
    ReportState.REVIEW: ("agenda_items__votes", "agenda_items__meeting__seats"),
    ReportState.ACTION: ("final_code", "actions__owner", "actions__team__memberships", "waivers"),
    ReportState.APPROVAL: ("verifications", "waivers"),
    ReportState.CLOSED: ("waivers",),
}
_READ_OF_OCCURRENCES = (
    "runs",
    "occurrences",
    "occurrence_of__occurrence_of",
    "occurrence_of__verifications",
    "occurrence_of__authors",
)


@dataclass(frozen=True)
class PendingStep:
    queue: str
    roles: Roles  # Nobody else need be asked about.
    test: Callable[[ReportPermissions], bool] = lambda standing: True
    row: Any = None  # The dissent, waiver, action or agenda item that it is about.

    def is_for(self, standing: ReportPermissions) -> bool:
        return bool(standing.roles & self.roles) and self.test(standing)


class PendingWork:
    """The steps that would move one report on today.

    An open report has none only while it waits for its articles, its parent's fix, a meeting or
    the customer.
    """

    def __init__(
        self,
        problem: Problem,
        team: Team,
        signatures: list[Signature],
        waiver_signatures: dict[int, list[Signature]] | None = None,
    ) -> None:
        self.problem, self.team, self.signatures = problem, team, signatures
        if waiver_signatures is not None:
            self.waiver_signatures = waiver_signatures

    @cached_property
    def authors(self) -> set[int]:
        return {author.pk for author in self.problem.all_authors}

    @cached_property
    def waiver_signatures(self) -> dict[int, list[Signature]]:
        return signatures_of_many(Waiver, [waiver.pk for waiver in self.problem.waivers.all()])

    @cached_property
    def steps(self) -> list[PendingStep]:
        return [*self._steps_of_state(), *self._dissents()]

    def steps_for(self, standing: ReportPermissions) -> list[PendingStep]:
        return [step for step in self.steps if step.is_for(standing)]

    def people_for(self, step: PendingStep) -> Iterator[int]:
        """The ids of the members who are asked to take it."""
        holders = (pk for pk, held in self.team.roles.items() if held & step.roles)
        readers = (pk for pk in holders if self._readers is None or pk in self._readers)
        return (pk for pk in readers if step.test(self._permissions_of(pk)))

    @cached_property
    def _readers(self) -> set[int] | None:
        return readers_of(self.problem.pk)

    @cached_property
    def unstaffed(self) -> list[PendingStep]:
        """The steps that no member can take."""
        return [step for step in self.steps if not any(self.people_for(step))]

    def _permissions_of(self, member: int) -> ReportPermissions:
        user, held = self.team.members[member], self.team.roles[member]
        return ReportPermissions(self.problem, user, held, self.signatures, self.authors)

    def _dissents(self) -> Iterator[PendingStep]:
        for dissent in children(self.problem, "dissents"):
            if not dissent.answer:
                test = partial(_may_answer, dissent)
                yield PendingStep("dissent", STEPS["answer_dissent"].roles, test, dissent)

    def _steps_of_state(self) -> Iterator[PendingStep]:
        problem = self.problem
        if problem.state == ReportState.ANALYSIS:
            yield PendingStep("analyse", STEPS["send_to_review"].roles)
        elif any(guards.reasons_to_send_back(problem)):
            yield PendingStep("send_back", ENGINEERS_AND_SMA)
        elif problem.state == ReportState.REVIEW:
            yield from self._board()
            yield from self._signatures()
        elif problem.state == ReportState.ACTION:
            yield from self._corrective_action()
            yield from self._waivers()
        elif problem.state == ReportState.APPROVAL:
            yield from self._waivers()
            yield from self._signatures()
        elif problem.state == ReportState.CLOSED:
            yield from self._waivers()

    def _signatures(self) -> Iterator[PendingStep]:
        problem = self.problem
        if not any(guards.for_signing(problem)):
            slots = slots_of(
                problem.signers, SIGNING_IN[ReportState(problem.state)], self.signatures
            )
            yield from _open_slots("sign", slots)

    def _waivers(self) -> Iterator[PendingStep]:
        for waiver in self.problem.waivers.all():
            if waiver.pending and why_unsignable(waiver, self.problem):
                yield PendingStep("withdraw_waiver", ENGINEERS_AND_SMA, row=waiver)
            elif waiver.pending:
                slots = slots_of(waiver.signers, WAIVER_STEP, self.waiver_signatures[waiver.pk])
                yield from _open_slots("waiver", slots, waiver)

    def _corrective_action(self) -> Iterator[PendingStep]:
        problem = self.problem
        for action in problem.rows("actions"):
            if action.done_date:
                continue
            if self.team.roles.get(action.owner_id, frozenset()) & REPORTERS:
                yield PendingStep("action", REPORTERS, partial(_owns, action), action)
            else:
                yield PendingStep("ownerless", STEPS["complete_action"].roles, row=action)
        coded = problem.final_code_id or problem.final_code_reviewed
        if not coded and guards.needs_final_code(problem):
            yield PendingStep("code", STEPS["set_final_code"].roles)
        if guards.lacks_waiver(problem):
            yield PendingStep("write_waiver", STEPS["request_waiver"].roles)
        if not any(guards.for_verification(problem)):
            yield PendingStep("verify", ASSURANCE, lambda standing: standing.may("verify"))

    def _board(self) -> Iterator[PendingStep]:
        if not self.problem.awaits_board:
            return
        if item := self.problem.agenda_item:
            yield from self._hearing(item)
        else:
            yield PendingStep("agenda", CONVENERS, lambda standing: self._board_can_sit)

    @cached_property
    def _board_can_sit(self) -> bool:
        """It takes two signers, an engineer, and S&MA who can sign the decision."""
        signers = [held for held in self.team.roles.values() if own_roles(held) & SIGNERS]
        decides = self.team.independent_sma(self.authors)
        return bool(len(signers) > 1 and self.team.holding(ENGINEERS) and decides)

    def _hearing(self, item: AgendaItem) -> Iterator[PendingStep]:
        seats = item.meeting.member_ids
        present = [
            self._permissions_of(pk)
            for pk, held in self.team.roles.items()
            if pk in seats or lent_roles(held)
        ]
        if votes_due := any(map(_owes_a_vote, present)):
            yield PendingStep("vote", STEPS["vote"].roles, _owes_a_vote, item)
        deciders = [each for each in present if _could_decide(each)]
        if not deciders and not votes_due:
            yield PendingStep("defer", STEPS["defer_board"].roles, row=item)
        elif any(map(_must_decide, deciders)) and (
            deciders[0].hearing.has_majority or not votes_due
        ):
            yield PendingStep("decide", STEPS["decide_board"].roles, _must_decide, item)


def _open_slots(queue: str, slots: list[Slot], row: Any = None) -> Iterator[PendingStep]:
    for role in unsigned_roles(slots):
        yield PendingStep(queue, frozenset({role}), partial(_can_fill, slots, role), row)


def _can_fill(slots: list[Slot], role: Role, standing: ReportPermissions) -> bool:
    try:
        return role in standing.signable(slots)
    except (Forbidden, Refused):
        return False


def _may_answer(dissent: Dissent, standing: ReportPermissions) -> bool:
    return permitted(standing.require_may_answer, dissent)


def _owns(action: CorrectiveAction, standing: ReportPermissions) -> bool:
    return standing.user.pk in action.owner_ids


def _owes_a_vote(standing: ReportPermissions) -> bool:
    return standing.may("vote") and standing.hearing.voter() not in standing.hearing.votes


def _could_decide(standing: ReportPermissions) -> bool:
    """Whether this person can sign a board decision, today or on the meeting's date."""
    return not standing.is_author and bool(standing.hearing.decisions)


def _must_decide(standing: ReportPermissions) -> bool:
    return standing.may("decide_board") and not _owes_a_vote(standing)


def read_pending_work(ids: Sequence[int], team: Team | None = None) -> list[PendingWork]:
    """Of these reports, read afresh in a fixed number of queries. `team` is theirs, if known."""
    if not (problems := by_ids(Problem, ids)):
        return []
    read_related_of(problems, "authors", "dissents__author")
    for state, paths in _READ_IN.items():
        read_related_of([each for each in problems if each.state == state], *paths)
    read_related_of([each for each in problems if each.occurrence_of_id], *_READ_OF_OCCURRENCES)
    signatures = signatures_of_many(Problem, list(ids))
    past_review = [each for each in problems if "waivers" in _READ_IN.get(each.state, ())]
    read_summaries(past_review)
    waivers = [waiver.pk for each in past_review for waiver in children(each, "waivers")]
    on_waivers = signatures_of_many(Waiver, waivers) if waivers else {}
    team_of = cache(Team)
    return [
        PendingWork(each, team or team_of(each.project_id), signatures[each.pk], on_waivers)
        for each in problems
    ]
