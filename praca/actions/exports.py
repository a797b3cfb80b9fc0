"""The register as a file."""

from collections.abc import Callable, Sequence
from typing import Any

from praca.actions.filters import ActionFilter
from praca.actions.selectors import register
from praca.exports.columns import ExportColumn, Values, fields, stored
from praca.exports.listing import Listing
from praca.problems.models import CorrectiveAction, Problem
from praca.projects.models import Project

_READ = ("type", "due_date", "first_due_date", "done_date", "removed")


def _derived(name: str, read: Callable[[CorrectiveAction], Any]) -> ExportColumn:
    def value(row: Values) -> Any:
        report = row["problem__state"] and Problem(state=row["problem__state"])
        return read(CorrectiveAction(problem=report, **{each: row[each] for each in _READ}))

    return ExportColumn(name, (*_READ, "problem__state"), value)


def _columns(projects: Sequence[Project]) -> list[ExportColumn]:
    keys = ("problem__project__key", "meeting__project__key")
    return [
        stored("id"),
        ExportColumn("project", keys, lambda row: row[keys[0]] or row[keys[1]]),
        *fields(CorrectiveAction, "problem"),
        stored("meeting", "meeting__number"),
        *fields(CorrectiveAction, "type", "text"),
        _derived("status", lambda action: action.status),
        *fields(CorrectiveAction, "owner", "team", "due_date"),
        _derived("first_due_date", lambda action: action.first_due),
        _derived("slip_days", lambda action: action.slip_days),
        *fields(CorrectiveAction, *CorrectiveAction.COMPLETION),
        *fields(CorrectiveAction, "change_number", "regression_testing"),
    ]


ACTIONS = Listing(
    "actions",
    "Actions",
    CorrectiveAction,
    rows=lambda request: register(request.user, getattr(request, "project", None)),
    columns=_columns,
    filterset=ActionFilter,
    project_paths=("problem__project", "meeting__project"),
)
