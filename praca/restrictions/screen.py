"""What a request must not show to someone outside the groups of some reports."""

from collections.abc import Collection
from functools import cached_property
from typing import Any

from django.db.models import Model, Q

from praca.common.concealing import Screen
from praca.journal.models import Entry
from praca.problems.models import Problem
from praca.problems.restricted import RESTRICTED
from praca.restrictions.hanging import hanging_on, names_its_report

# The history of these copies from reports without naming them.
_COPYING_APPS = ("imports", "packages", "status", "transfer")


class HiddenReports(Screen):
    def __init__(self, ids: Collection[int]) -> None:
        self.ids = frozenset(ids)
        self._of_model: dict[type[Model], set[int]] = {}

    @cached_property
    def numbers(self) -> set[str]:
        return set(Problem.objects.filter(pk__in=self.ids).values_list("number", flat=True))

    def rows(self, rows: Any) -> Any:
        if (hidden := hanging_on(rows.model, self.ids)) is None:
            return rows
        if rows.model is Entry:
            for app in _COPYING_APPS:
                hidden |= Q(subject_type__startswith=f"{app}.")
        return rows.exclude(hidden)

    def hides(self, record: Any) -> bool:
        if not isinstance(record, Model):
            return False
        model = type(record)
        if model is Problem:
            return record.pk in self.ids
        if model is Entry:
            return not self.rows(Entry.objects.filter(pk=record.pk)).exists()
        if names_its_report(model) and getattr(record, "problem_id", None) in self.ids:
            return True
        if model not in self._of_model:
            hidden = hanging_on(model, self.ids)
            rows = model._base_manager.filter(hidden or Q(pk__in=[]))
            self._of_model[model] = set(rows.values_list("pk", flat=True))
        return record.pk in self._of_model[model]

    def data(self, value: Any) -> Any:
        if isinstance(value, list):
            return [self.data(each) for each in value]
        if not isinstance(value, dict):
            return value
        copy = {name: self.data(each) for name, each in value.items()}
        if "title" in copy and str(copy.get("problem")) in self.numbers:
            copy["title"] = RESTRICTED
        return copy
