"""The records that hang on a report, and so are hidden with it.

They are found from the models' links, so a table that is added later is hidden too.
"""

from collections.abc import Collection
from functools import cache
from typing import Any

from django.apps import apps
from django.db.models import Model, Q
from django.utils.module_loading import import_string

from praca.common.features import declared_by_key
from praca.journal.models import Entry
from praca.problems.models import CorrectiveAction, Meeting, Problem

# An installation names the report that it was made for, and says nothing of it.
_ONLY_MENTIONS = ("hardware.installation",)


@cache
def _links(model: type[Model]) -> set[str]:
    return {field.name for field in model._meta.fields if field.is_relation}


@cache
def names_its_report(model: type[Model]) -> bool:
    if "problem" not in _links(model) or model._meta.label_lower in _ONLY_MENTIONS:
        return False
    return model._meta.get_field("problem").related_model is Problem


@cache
def _is_declared(model: type[Model]) -> bool:
    """Whether its app says for itself which of its rows hang on a report."""
    return model._meta.label_lower in declared_by_key("hangs_on_reports")


@cache
def hanging_models() -> list[type[Model]]:
    return [
        model
        for model in apps.get_models()
        if model in (Problem, Meeting) or names_its_report(model) or _is_declared(model)
    ]


def hanging_on(model: type[Model], reports: Collection[int]) -> Q | None:
    """The rows of `model` that hang on these reports. None if no row of it can."""
    if model is Problem:
        return Q(pk__in=reports)
    if model is Meeting:
        return _meetings(reports)
    if model is CorrectiveAction:  # A meeting's own action may be about any report on its agenda.
        return Q(problem__in=reports) | Q(problem=None, meeting__in=ids_of(Meeting, reports))
    if model is Entry:
        return _named_in("subject", reports) | _named_in("row", reports)
    if path := declared_by_key("hangs_on_reports").get(model._meta.label_lower):
        found: Q = import_string(path)(reports)
        return found
    return Q(problem__in=reports) if names_its_report(model) else None


def _meetings(reports: Collection[int]) -> Q:
    """Its minutes and papers are one signed whole, so one such report hides all of it."""
    found = Q(pk__in=[])
    for model in hanging_models():
        if names_its_report(model) and "meeting" in _links(model):
            rows = model._base_manager.filter(problem__in=reports, meeting__isnull=False)
            found |= Q(pk__in=rows.values("meeting"))
    return found


def ids_of(model: type[Model], reports: Collection[int]) -> Any:
    return model._base_manager.filter(hanging_on(model, reports)).order_by().values("pk")


def _named_in(column: str, reports: Collection[int]) -> Q:
    """For a table that names records by `COLUMN_type` and `COLUMN_id`."""
    found = Q(pk__in=[])
    for model in hanging_models():
        label = model._meta.label_lower
        found |= Q(**{f"{column}_type": label, f"{column}_id__in": ids_of(model, reports)})
    return found


def about(reports: Collection[int]) -> Q:
    """The notices whose subject hangs on these reports."""
    return _named_in("subject", reports)
