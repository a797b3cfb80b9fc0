"""Each queue as a condition for the database, which can count thousands of reports at once.

They restate what `Standing` says of a plain report, and a test holds the two together. The few
that share a plan, have a waiver or are before the board are put to `Standing` itself.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from django.db.models import Case, Exists, OuterRef, Q, TextField, Value, When
from django.db.models.functions import Cast
from django.db.models.lookups import Contains, Exact
from django.utils import timezone

from praca.accounts.models import User
from praca.common.related import with_related
from praca.journal.models import Signature
from praca.problems.choices import BOARD_DISPOSITIONS, OPEN_STATES, Disposition, State
from praca.problems.links import with_recurrence_question
from praca.problems.models import AgendaItem, CorrectiveAction, Dissent, Problem, Waiver
from praca.problems.models.board import Ruling
from praca.problems.standing import Standing
from praca.problems.waiver_standing import WaiverStanding
from praca.problems.workflow import CONVENERS, ENGINEERS, SIGNING_IN, STEPS
from praca.projects.roles import ASSURANCE, EVERYONE, SIGNERS, Role, Roles

_NONE = Q(pk__in=[])
_READ_BY_STANDING = (
    *("final_code", "authors", "actions__owner", "verifications", "waivers", "runs"),
    *("occurrences", "dissents__author", "agenda_items__votes", "agenda_items__meeting__seats"),
    *("occurrence_of__occurrence_of", "occurrence_of__verifications", "occurrence_of__authors"),
)


def _has(model: Any, *conditions: Any, **values: Any) -> Q:
    return Q(Exists(model.objects.filter(*conditions, problem=OuterRef("pk"), **values)))


def _among(rows: Any) -> Q:
    return Q(pk__in=rows.values("problem"))


class QueueRules:
    """For the projects in which one person holds the same roles."""

    def __init__(self, user: User, held: Roles, projects: list[int]) -> None:
        self.user, self.held, self.projects = user, held, projects
        self.problems = Problem.objects.filter(project__in=projects)

    def condition(self, name: str) -> Q:
        roles, rule = _RULES[name]
        return Q(project__in=self.projects) & rule(self) if self.held & roles else _NONE

    def recurrence(self) -> Q:
        return Q(state__in=OPEN_STATES, recurrence_of__isnull=False, relevant=True)

    def question(self) -> Q:
        return Q(pk__in=with_recurrence_question(self.problems).values("pk"))

    def dissent(self) -> Q:
        return _among(Dissent.objects.filter(answer="").exclude(author=self.user))

    def overdue(self) -> Q:
        today = timezone.localdate()
        actions = CorrectiveAction.objects.filter(removed=False, done_date=None, due_date__lt=today)
        late = Q(due_date__lt=today) | Q(_among(actions), state=State.ACTION)
        oversees = self.held & (SIGNERS - ENGINEERS)
        return Q(late, state__in=OPEN_STATES) & (Q() if oversees else Q(assignee=self.user))

    def assigned(self) -> Q:
        return Q(state__in=OPEN_STATES, assignee=self.user)

    def analyse(self) -> Q:
        return Q(state=State.ANALYSIS)

    def code(self) -> Q:
        return Q(state=State.ACTION, final_code=None, final_code_reviewed=False)

    def sign(self) -> Q:
        closing = Exact(OuterRef("state"), State.APPROVAL)
        plain = Q(state__in=SIGNING_IN) & self._has_a_slot & ~_has(Dissent, closing, answer="")
        return self._ready_for("sign", plain, self._tangled)

    @property
    def _has_a_slot(self) -> Q:
        steps = (When(Exact(OuterRef("state"), at), Value(step)) for at, step in SIGNING_IN.items())
        given = Signature.objects.standing().filter(
            subject_type=Problem._meta.label_lower, subject_id=OuterRef("pk"), step=Case(*steps)
        )
        slot = _NONE
        for role in sorted(self.held):
            wanted = Q(Contains(Cast("signers", TextField()), f'"{role}"'))
            unsigned = wanted & ~Q(Exists(given.filter(role=role)))
            slot |= unsigned & ~self._is_author if role == Role.SMA else unsigned
        mine = given.filter(Q(signer=self.user) | Q(stands_in_for=self.user))
        return slot & ~Q(Exists(mine))

    def verify(self) -> Q:
        plain = Q(state=State.ACTION, final_code__isnull=False) & ~self._is_author
        plain &= ~_has(CorrectiveAction, removed=False, done_date=None)
        return self._ready_for("verify", plain, self._tangled | Q(disposition=Disposition.WAIVER))

    @property
    def _is_author(self) -> Q:
        return _has(Problem.authors.through, user=self.user)

    @property
    def _tangled(self) -> Q:
        waivers = Waiver.objects.filter(project__in=self.projects)
        return Q(occurrence_of__isnull=False) | _among(waivers)

    def _ready_for(self, step: str, plain: Q, tangled: Q) -> Q:
        standings = self._standings(Q(state__in=STEPS[step].states) & tangled & plain)
        held_up = [s.problem.pk for s in standings if not s.may(step) or s.missing(step)]
        return plain & ~Q(pk__in=held_up)

    def waiver(self) -> Q:
        waivers = Waiver.objects.filter(project__in=self.projects, state=Waiver.State.PENDING)
        given = Signature.objects.by_subject(Waiver, waivers.values("pk"))
        return self._where(
            self._standings(_among(waivers)),
            lambda standing: any(
                WaiverStanding(waiver, standing, given[waiver.pk]).may("sign")
                for waiver in standing.problem.waivers.all()
            ),
        )

    def agenda(self) -> Q:
        placed = _has(AgendaItem, decision__in=(Ruling.PENDING, Ruling.APPROVED), superseded=False)
        return Q(state=State.REVIEW, disposition__in=BOARD_DISPOSITIONS) & ~placed

    def vote(self) -> Q:
        return self._where(self._before_the_board, _owes_a_vote)

    def decide(self) -> Q:
        return self._where(
            self._before_the_board, lambda each: not _owes_a_vote(each) and each.may("decide_board")
        )

    @cached_property
    def _before_the_board(self) -> list[Standing]:
        items = AgendaItem.objects.filter(decision=Ruling.PENDING, superseded=False)
        return [each for each in self._standings(_among(items)) if each.problem.awaits_board]

    def _standings(self, condition: Q) -> list[Standing]:
        if not (ids := list(self.problems.filter(condition).values_list("pk", flat=True))):
            return []
        given = Signature.objects.by_subject(Problem, ids)
        problems = with_related(Problem.objects.filter(pk__in=ids), *_READ_BY_STANDING)
        return [Standing(each, self.user, self.held, given[each.pk]) for each in problems]

    def _where(self, standings: list[Standing], test: Callable[[Standing], bool]) -> Q:
        return Q(pk__in=[each.problem.pk for each in standings if test(each)])


def _owes_a_vote(standing: Standing) -> bool:
    item = standing.problem.agenda_item
    return item is not None and standing.may("vote") and not item.vote_of(standing.user)


# Who has each queue, and what is in it.
_RULES: dict[str, tuple[Roles, Callable[[QueueRules], Q]]] = {
    "recurrence": (ASSURANCE, QueueRules.recurrence),
    "question": (ASSURANCE, QueueRules.question),
    "dissent": (STEPS["answer_dissent"].roles, QueueRules.dissent),
    "overdue": (EVERYONE, QueueRules.overdue),
    "sign": (STEPS["sign"].roles, QueueRules.sign),
    "waiver": (SIGNERS, QueueRules.waiver),
    "agenda": (CONVENERS, QueueRules.agenda),
    "vote": (STEPS["vote"].roles, QueueRules.vote),
    "decide": (STEPS["decide_board"].roles, QueueRules.decide),
    "verify": (STEPS["verify"].roles, QueueRules.verify),
    "code": (STEPS["set_final_code"].roles, QueueRules.code),
    "assigned": (EVERYONE, QueueRules.assigned),
    "analyse": (STEPS["send_to_review"].roles, QueueRules.analyse),
}
