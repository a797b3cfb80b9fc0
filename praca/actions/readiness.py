"""Overdue actions that no open report answers for, as a caution on the status."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.db.models import Q
from django.utils import timezone

from praca.common.types import Json
from praca.problems.models import CorrectiveAction
from praca.problems.models.action import in_projects
from praca.problems.readiness import ReadinessCheck, StatusScope, bearing_on, first_findings


class OverdueActions(ReadinessCheck):
    name = "overdue_actions"
    cautions = ("overdue_action",)
    pages = {"overdue_action": ("actions", "Actions")}

    def read(self, scope: StatusScope) -> list[Json]:
        actions = CorrectiveAction.every_type.other_types().open()
        late = actions.filter(in_projects([scope.project.pk]), due_date__lt=timezone.localdate())
        late = late.filter(Q(problem=None) | bearing_on(scope))
        return [
            {
                "of": str(action.subject),
                "type": action.get_type_display(),
                "text": str(action),
                "due": action.due_date.isoformat(),
            }
            for action in late.select_related("problem", "meeting").order_by("due_date", "id")
        ]

    def find_cautions(self, found: list[Json], facts: Mapping[str, Any]) -> Iterator[Json]:
        texts = [
            (each["of"], f"{each['type']} action overdue since {each['due']}: {each['text']}")
            for each in found
        ]
        return first_findings("overdue_action", texts)
