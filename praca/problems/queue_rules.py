"""Each queue as a condition for the database, which can count thousands of reports at once.

They restate what `PendingWork` says of a plain report, and a test holds the two together. The few
that share a plan, need the board or a waiver, or wait for articles or the answer to a dissent, or
whose class changes these rules, are put to it directly.
"""

from collections import defaultdict
from collections.abc import Callable
from functools import cached_property, reduce
from operator import or_
from typing import Any

from django.db.models import Case, Exists, OuterRef, Q, QuerySet, TextField, Value, When
from django.db.models.functions import Cast
from django.db.models.lookups import Contains, Exact
from django.utils import timezone

from praca.accounts.models import User
from praca.common.orm.prepared import Among, listed
from praca.journal.models import Signature
from praca.problems import due_dates
from praca.problems.article_summary import lines_that_may_block
from praca.problems.choices import BOARD_DISPOSITIONS, OPEN_STATES, Disposition, ReportState
from praca.problems.class_rules import NeededFor
from praca.problems.links import with_recurrence_question
from praca.problems.models import CorrectiveAction, Dissent, Problem, Waiver
from praca.problems.pending import ENGINEERS_AND_SMA, read_pending_work
from praca.problems.permissions import ReportPermissions
from praca.problems.workflow import CONVENERS, ENGINEERS, SIGNING_IN, STEPS
from praca.projects.models import Membership
from praca.projects.roles import (
    ADMINS,
    ASSURANCE,
    EVERYONE,
    REPORTERS,
    SIGNERS,
    Role,
    Roles,
    own_roles,
    stands_in_for,
)

_NONE = Q(pk__in=[])
_MAY_BE_SERIOUS = Q(counts_as_failure=True) | Q(counted_severity__isnull=False)
_REPORT, _STATE = OuterRef("pk"), OuterRef("state")


def _has(model: Any, **values: Any) -> Q:
    return Q(Exists(model.objects.filter(problem=_REPORT, **values)))


def _with_ids(ids: list[int]) -> Q:
    return Q(Among("pk", Value(listed(ids)))) if ids else _NONE


def _lists_role(field: str, role: Role) -> Q:
    return Q(Contains(Cast(field, TextField()), f'"{role}"'))


def _current_signatures(report: Any = _REPORT, state: Any = _STATE) -> QuerySet[Signature]:
    """The signatures that stand on a report's present step."""
    steps = (When(Exact(state, at), Value(step)) for at, step in SIGNING_IN.items())
    return Signature.objects.standing().filter(
        subject_type=Problem._meta.label_lower, subject_id=report, step=Case(*steps)
    )


def _has_signed(person: Any, given: QuerySet[Signature]) -> Q:
    return Q(Exists(given.filter(Q(signer=person) | Q(stands_in_for=person))))


def _is_author(person: Any, report: Any = _REPORT) -> Q:
    return Q(Exists(Problem.authors.through.objects.filter(problem=report, user=person)))


def _slot_is_open(role: Role) -> Q:
    return _lists_role("signers", role) & ~Q(Exists(_current_signatures().filter(role=role)))


def _members() -> QuerySet[Membership]:
    return Membership.objects.filter(active=True, user__is_active=True)


def _ready_to_verify() -> Q:
    undone = _has(CorrectiveAction, removed=False, done_date=None)
    return Q(state=ReportState.ACTION, final_code__isnull=False) & ~undone


def _lacks_final_code() -> Q:
    return Q(state=ReportState.ACTION, final_code=None, final_code_reviewed=False)


def _has_ownerless_action() -> Q:
    owners = _members().filter(project=OuterRef(OuterRef("project")), user=OuterRef("owner"))
    may_own = (_lists_role("roles", role) for role in sorted(REPORTERS))
    working = owners.filter(reduce(or_, may_own, Q(user__is_admin=True)))
    undone = CorrectiveAction.objects.filter(problem=_REPORT, removed=False, done_date=None)
    return Q(Exists(undone.filter(~Exists(working))), state=ReportState.ACTION)


class QueueRules:
    """For the projects in which one person holds the same roles, and for the same people."""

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

    def overdue(self) -> Q:
        today = timezone.localdate()
        actions = CorrectiveAction.objects.filter(due_dates.actions_past_due(today))
        late = due_dates.overdue(today, Q(pk__in=actions.values("problem")))
        oversees = self.held & (SIGNERS - ENGINEERS)
        return Q(late, state__in=OPEN_STATES) & (Q() if oversees else Q(assignee=self.user))

    def assigned(self) -> Q:
        return Q(state__in=OPEN_STATES, assignee=self.user)

    def analyse(self) -> Q:
        return Q(state=ReportState.ANALYSIS)

    def code(self) -> Q:
        return self._queue("code", _lacks_final_code())

    def ownerless(self) -> Q:
        return self._queue("ownerless", _has_ownerless_action())

    def sign(self) -> Q:
        slots = (
            _slot_is_open(role) & self._may_sign_as(role) for role in sorted(self.held & SIGNERS)
        )
        plain = Q(state__in=SIGNING_IN) & reduce(or_, slots, _NONE)
        return self._queue("sign", plain & ~_has_signed(self.user, _current_signatures()))

    def verify(self) -> Q:
        return self._queue("verify", _ready_to_verify() & self._may_sign_as(Role.SMA))

    def _may_sign_as(self, role: Role) -> Q:
        independent = ~_is_author(self.user) if role == Role.SMA else Q()
        if role in own_roles(self.held):
            return independent
        for_someone = _NONE
        for absent in stands_in_for(self.held, role):
            free = ~_has_signed(absent, _current_signatures())
            for_someone |= free & ~_is_author(absent) if role == Role.SMA else free
        return independent & for_someone

    def unstaffed(self) -> Q:
        """A stand-in fills no slot that the absent person could not, so only members count."""
        engineers = _members().filter(_lists_role("roles", Role.ENGINEER))
        for_engineers = (
            Q(state=ReportState.ANALYSIS) | _lacks_final_code() | _has_ownerless_action()
        )
        plain = ~Q(project__in=engineers.values("project")) & for_engineers
        slots = (_slot_is_open(role) & ~self._anyone_can_sign(role) for role in sorted(SIGNERS))
        plain |= Q(state__in=SIGNING_IN) & reduce(or_, slots)
        plain |= _ready_to_verify() & ~self._anyone_can_sign(Role.SMA)
        return Q(state__in=OPEN_STATES) & self._plain(plain) | self._queue("unstaffed")

    def _anyone_can_sign(self, role: Role) -> Q:
        holders = _members().filter(_lists_role("roles", role), project__in=self.projects)
        person, report = OuterRef("user"), OuterRef(_REPORT)
        free = Membership.objects.filter(
            ~_has_signed(person, _current_signatures(report, OuterRef(_STATE))),
            ~_is_author(person, report) if role == Role.SMA else Q(),
            pk__in=holders.values("pk"),
            project=OuterRef("project"),
        )
        return Q(Exists(free))

    def dissent(self) -> Q:
        return self._queue("dissent")

    def waiver(self) -> Q:
        return self._queue("waiver")

    def write_waiver(self) -> Q:
        return self._queue("write_waiver")

    def withdraw_waiver(self) -> Q:
        return self._queue("withdraw_waiver")

    def send_back(self) -> Q:
        return self._queue("send_back")

    def agenda(self) -> Q:
        return self._queue("agenda")

    def vote(self) -> Q:
        return self._queue("vote")

    def decide(self) -> Q:
        return self._queue("decide")

    def defer(self) -> Q:
        return self._queue("defer")

    def _queue(self, name: str, plain: Q = _NONE) -> Q:
        return self._plain(plain) | _with_ids(self._special_queues[name])

    def _plain(self, condition: Q) -> Q:
        return condition & ~_with_ids(self._special_ids)

    @cached_property
    def _special_ids(self) -> list[int]:
        """The reports that the SQL rules do not cover, and that `PendingWork` must decide."""
        by_content = self.problems.filter(
            Q(state__in=(ReportState.REVIEW, ReportState.ACTION), occurrence_of__isnull=False)
            | Q(state=ReportState.REVIEW, disposition__in=BOARD_DISPOSITIONS)
            | Q(state=ReportState.REVIEW, class_rules__board=NeededFor.ALWAYS.value)
            | Q(state=ReportState.ACTION, report_class__isnull=False, final_code=None)
            | Q(_MAY_BE_SERIOUS, class_rules__allows_failures=False)
            | Q(
                state__in=(ReportState.ACTION, ReportState.APPROVAL), disposition=Disposition.WAIVER
            ),
            state__in=(ReportState.REVIEW, ReportState.ACTION, ReportState.APPROVAL),
        )
        waivers = Waiver.objects.filter(project__in=self.projects, state=Waiver.State.PENDING)
        dissents = Dissent.objects.filter(problem__project__in=self.projects, answer="")
        articles = lines_that_may_block(self.projects).filter(
            problem__state__in=(ReportState.ACTION, ReportState.APPROVAL)
        )
        by_rows = (rows.order_by().values_list("problem") for rows in (waivers, dissents, articles))
        return [pk for (pk,) in by_content.order_by().values_list("pk").union(*by_rows)]

    @cached_property
    def _special_queues(self) -> dict[str, list[int]]:
        queues = defaultdict(list)
        for work in read_pending_work(self._special_ids):
            standing = ReportPermissions(
                work.problem, self.user, self.held, work.signatures, work.authors
            )
            for step in work.steps_for(standing):
                queues[step.queue].append(work.problem.pk)
            if self.held & ADMINS and work.unstaffed:
                queues["unstaffed"].append(work.problem.pk)
        return queues


# Who has each queue, and what is in it.
_RULES: dict[str, tuple[Roles, Callable[[QueueRules], Q]]] = {
    "recurrence": (ASSURANCE, QueueRules.recurrence),
    "question": (ASSURANCE, QueueRules.question),
    "dissent": (STEPS["answer_dissent"].roles, QueueRules.dissent),
    "unstaffed": (ADMINS, QueueRules.unstaffed),
    "send_back": (ENGINEERS_AND_SMA, QueueRules.send_back),
    "overdue": (EVERYONE, QueueRules.overdue),
    "sign": (STEPS["sign"].roles, QueueRules.sign),
    "waiver": (SIGNERS, QueueRules.waiver),
    "write_waiver": (STEPS["request_waiver"].roles, QueueRules.write_waiver),
    "withdraw_waiver": (ENGINEERS_AND_SMA, QueueRules.withdraw_waiver),
    "agenda": (CONVENERS, QueueRules.agenda),
    "vote": (STEPS["vote"].roles, QueueRules.vote),
    "decide": (STEPS["decide_board"].roles, QueueRules.decide),
    "defer": (STEPS["defer_board"].roles, QueueRules.defer),
    "ownerless": (STEPS["complete_action"].roles, QueueRules.ownerless),
    "verify": (STEPS["verify"].roles, QueueRules.verify),
    "code": (STEPS["set_final_code"].roles, QueueRules.code),
    "assigned": (EVERYONE, QueueRules.assigned),
    "analyse": (STEPS["send_to_review"].roles, QueueRules.analyse),
}
