"""The list of reports: first the columns that an import reads, then those for people."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain
from typing import Any

from django.db.models import QuerySet

from praca.accounts.requests import UserRequest
from praca.exports.columns import ExportColumn, Values, fields, gathered, joined
from praca.exports.listing import Listing
from praca.lists.filters import ProblemFilter
from praca.problems.choices import LinkKind
from praca.problems.extra import PREFIX
from praca.problems.models import (
    CorrectiveAction,
    DefectivePart,
    ExtraField,
    Link,
    ListEntry,
    Problem,
    ReportClass,
    Verification,
)
from praca.problems.sections import FIELDS, OWN_FIELDS
from praca.projects.models import Project


def _rows(request: UserRequest) -> QuerySet[Problem]:
    problems = Problem.objects.visible_to(request.user).submitted()
    project = getattr(request, "project", None)
    return problems.filter(project=project) if project else problems


def _columns(projects: Sequence[Project]) -> list[ExportColumn]:
    return [
        *fields(Problem, "number", "state", "closed_on", "assignee", "due_date"),
        *fields(Problem, *chain(*FIELDS.values())),
        *_own_procedure(projects),
        *_extra_fields(projects),
        *fields(Problem, "project", "initiator", "red_flag", "relevant", "recurrence_of"),
        joined("corrective_actions", _actions),
        joined("defective_parts", _parts),
        gathered("verification_date", partial(_verified, "date")),
        gathered("verification_effectiveness", partial(_verified, "effectiveness")),
        joined("links", _links),
    ]


def _own_procedure(projects: Sequence[Project]) -> list[ExportColumn]:
    names = ["report_class"] if ReportClass.objects.filter(project__in=projects).exists() else []
    names += OWN_FIELDS if ListEntry.objects.filter(project__in=projects).exists() else ()
    return fields(Problem, *names)


def _extra_fields(projects: Sequence[Project]) -> list[ExportColumn]:
    """Projects that use the same key share a column, though it may be a date in only one."""
    kinds: dict[str, dict[int, str]] = defaultdict(dict)
    for field in ExtraField.objects.filter(project__in=projects):
        kinds[field.key][field.project_id] = field.kind
    return [
        ExportColumn(
            PREFIX + key, ("project", "extra_fields"), partial(_extra_value, key, kinds[key])
        )
        for key in kinds
    ]


def _extra_value(key: str, kinds: dict[int, str], row: Values) -> Any:
    value = row["extra_fields"].get(key)
    if value and kinds.get(row["project"]) == ExtraField.Kind.DATE:
        return datetime.date.fromisoformat(value)
    return value


def _actions(ids: list[int]) -> Iterator[tuple[int, str]]:
    rows = CorrectiveAction.objects.filter(problem__in=ids, removed=False)
    details = ("owner__username", "due_date", "done_date", "change_number")
    for pk, text, *values in rows.values_list("problem", "text", *details):
        yield pk, _line(text, ("owner", "due", "done", "change"), values)


def _parts(ids: list[int]) -> Iterator[tuple[int, str]]:
    rows = DefectivePart.objects.filter(problem__in=ids, removed=False)
    details = ("part_number", "serial", "model", "lot", "supplier")
    for pk, name, *values in rows.values_list("problem", "name", *details):
        yield pk, _line(name, [each.replace("_", " ") for each in details], values)


def _links(ids: list[int]) -> Iterator[tuple[int, str]]:
    rows = Link.objects.filter(problem__in=ids, removed=False)
    for pk, kind, number in rows.values_list("problem", "kind", "target__number"):
        yield pk, f"{LinkKind(kind).label} {number}"


def _line(text: str, labels: Sequence[str], values: Sequence[Any]) -> str:
    details = [f"{label} {value}" for label, value in zip(labels, values, strict=True) if value]
    return f"{text} ({', '.join(details)})" if details else text


def _verified(name: str, ids: list[int]) -> dict[int, Any]:
    standing = Verification.objects.filter(problem__in=ids, withdrawn=False)
    return dict(standing.values_list("problem", name))


REPORTS = Listing(
    "problems", "Reports", Problem, _rows, _columns, ProblemFilter, imported_in="imported_columns"
)
