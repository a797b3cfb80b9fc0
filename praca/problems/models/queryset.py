from typing import TYPE_CHECKING, Self

from django.apps import apps
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone

from praca.accounts.models import User
from praca.problems import due_dates
from praca.problems.choices import ReportState
from praca.problems.restricted import restricted_from
from praca.projects.models import InProjectQuerySet

if TYPE_CHECKING:
    from praca.problems.models.problem import Problem  # noqa: F401


class ProblemQuerySet(InProjectQuerySet["Problem"]):
    def visible_to(self, user: User) -> Self:
        """A draft is its author's alone, and a restricted report its group's."""
        mine = super().visible_to(user).filter(~Q(state=ReportState.DRAFT) | Q(initiator=user))
        return mine.not_restricted_from(user)

    def not_restricted_from(self, user: User) -> Self:
        return self.exclude(pk__in=restricted_from(user))

    def submitted(self) -> Self:
        return self.exclude(state=ReportState.DRAFT)

    def overdue(self) -> Self:
        """Open and past its own due date, or in action with an action past its."""
        today = timezone.localdate()
        late = apps.get_model("problems", "CorrectiveAction").objects.filter(
            due_dates.actions_past_due(today), problem=OuterRef("pk")
        )
        return self.filter(due_dates.overdue(today, Exists(late)))
