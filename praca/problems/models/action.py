"""Actions of every type. The corrective ones are section E of their report."""

import datetime
from typing import Any, ClassVar, Self

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.text import Truncator

from praca.accounts.models import User
from praca.common.fields import Prose, validate_date, validate_past
from praca.common.models import one_of
from praca.problems import due_dates
from praca.problems.choices import OPEN_STATES, ActionType, ReportState
from praca.problems.models.board import Meeting
from praca.problems.models.problem import Problem
from praca.problems.models.rows import ReportRow
from praca.problems.models.team import ActionTeam, TeamMember
from praca.projects.models import Project

_OTHER_TYPE = ~Q(type=ActionType.CORRECTIVE)


def in_projects(projects: Any) -> Q:
    return Q(problem__project__in=projects) | Q(meeting__project__in=projects)


def owned_by(user: User) -> Q:
    teams = TeamMember.objects.filter(user=user, removed=False).values("team")
    return Q(owner=user) | Q(team__in=teams)


class ActionQuerySet(models.QuerySet["CorrectiveAction"]):
    def visible_to(self, user: User) -> Self:
        reports = Problem.objects.visible_to(user)
        meetings = Meeting.objects.visible_to(user)
        return self.filter(Q(problem__in=reports) | Q(problem=None, meeting__in=meetings))

    def other_types(self) -> Self:
        return self.filter(_OTHER_TYPE)

    def open(self) -> Self:
        """Still to be done. A corrective action ends with its report; the others outlive it."""
        outlives = _OTHER_TYPE & ~Q(problem__state=ReportState.VOID)
        return self.filter(
            Q(problem__state__in=OPEN_STATES) | outlives, removed=False, done_date=None
        )

    def owed(self) -> Self:
        """Open, and for a corrective action, past review. Their owners are reminded."""
        return self.open().filter(_OTHER_TYPE | Q(problem__state=due_dates.WORKING_ON_ACTIONS))


class _OnlyCorrective(models.Manager["CorrectiveAction"]):
    def get_queryset(self) -> Any:
        return super().get_queryset().filter(type=ActionType.CORRECTIVE)


class CorrectiveAction(ReportRow):
    """`objects` and a report's `actions` give the corrective ones; `every_type` gives all."""

    NOUN = "action"
    BOOKKEEPING = ("problem", "first_owner")
    FIELDS = ("text", "owner", "due_date", "change_number", "regression_testing")
    UNSIGNED = ("team",)
    COMPLETION = ("done_date", "completion_note")
    SCHEDULE = ("team", "owner", "due_date")

    problem: Any = models.ForeignKey(
        Problem, models.PROTECT, null=True, blank=True, related_name="actions"
    )
    meeting = models.ForeignKey(
        Meeting, models.PROTECT, null=True, blank=True, related_name="+", verbose_name="raised at"
    )
    type = models.CharField(max_length=20, choices=ActionType, default=ActionType.CORRECTIVE)
    text = Prose("action", help_text="What will remove the cause. Rewording it marks it not done.")
    owner = models.ForeignKey(User, models.PROTECT, related_name="+")
    team = models.ForeignKey(
        ActionTeam,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text="Its members share the action with the owner.",
    )
    due_date = models.DateField(validators=[validate_date])
    # Blank until the action is rescheduled. Signatures cover these, so a reschedule breaks none.
    first_owner = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    first_due_date = models.DateField(null=True, blank=True)
    change_number = models.CharField(
        "change order, software change or waiver number", max_length=100, blank=True
    )
    regression_testing = Prose(blank=True)
    done_date = models.DateField(null=True, blank=True, validators=[validate_past])
    completion_note = Prose(blank=True, help_text="What was done, with any change number.")

    objects: ClassVar[models.Manager["CorrectiveAction"]] = _OnlyCorrective()
    every_type = ActionQuerySet.as_manager()

    class Meta(ReportRow.Meta):
        constraints = [
            one_of("type", ActionType, "action_type_known"),
            models.CheckConstraint(
                condition=Q(problem__isnull=False, meeting=None)
                | Q(meeting__isnull=False) & _OTHER_TYPE,
                name="action_has_report_or_meeting",
            ),
        ]

    def __str__(self) -> str:
        return Truncator(self.text).chars(80)

    def get_absolute_url(self) -> str:
        return f"{self.subject.get_absolute_url()}#actions-{self.pk}"

    @property
    def subject(self) -> Any:
        """The record whose history shows it."""
        return self.problem or self.meeting

    @property
    def project(self) -> Project:
        project: Project = self.subject.project
        return project

    @property
    def is_corrective(self) -> bool:
        return self.type == ActionType.CORRECTIVE

    @property
    def noun(self) -> str:
        """In the journal. Only a corrective action makes its writer an author of the report."""
        return self.NOUN if self.is_corrective else f"{self.type}_action"

    @property
    def owner_ids(self) -> set[int]:
        return {self.owner_id, *(self.team.member_ids if self.team else ())}

    @property
    def owned_by(self) -> str:
        return f"{self.team}: {self.owner}" if self.team else str(self.owner)

    @property
    def first_due(self) -> datetime.date:
        return self.first_due_date or self.due_date

    @property
    def slip_days(self) -> int:
        """Negative if it was brought forward."""
        return (self.due_date - self.first_due).days

    @property
    def is_open(self) -> bool:
        """As `ActionQuerySet.open`."""
        state = self.problem and self.problem.state
        ended = state not in OPEN_STATES if self.is_corrective else state == ReportState.VOID
        return not (self.removed or self.done_date or ended)

    @property
    def past_due(self) -> bool:
        return due_dates.action_is_past_due(self, timezone.localdate())

    @property
    def status(self) -> str:
        if self.removed:
            return "struck_out"
        if self.done_date:
            return "done"
        if not self.is_open:
            return "lapsed"
        return "overdue" if self.past_due else "open"

    def keeping_first(self, values: dict[str, Any]) -> dict[str, Any]:
        """The values, with the first owner and due date if these are about to change."""
        kept = {
            f"first_{name}": getattr(self, f"first_{name}") or getattr(self, name)
            for name in ("owner", "due_date")
            if values.get(name) not in (None, getattr(self, name))
        }
        return values | kept
