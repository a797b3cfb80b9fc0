"""Campaigns' records as JSON and back, so that an issued figure can be computed again."""

from typing import Any

from django.db.models import Model

from growth.ledger.records import RUN_COLUMNS, Records
from growth.models import Campaign, DesignChange, FaultClass, Run, TestType
from praca.common.orm.related import set_children
from praca.common.types import Json
from praca.journal.values import plain
from praca.problems.models import Problem, Verification

_OF_A_PROBLEM = (
    "id",
    "number",
    "title",
    "state",
    "date_identified",
    "entered",
    "relevant",
    "counts_as_failure",
    "counted_severity",
    "severity_signed",
    "occurrence_signed",
    "occurrence_of_id",
    "recurrence_of_id",
    "fix_scope",
    "claimed_effectiveness",
    "claimed_diagnosis",
)
_OF_A_VERIFICATION = (
    "id",
    "date",
    "entered",
    "effectiveness",
    "diagnosis",
    "campaigns",
    "withdrawn",
)
# Of the other models, every column. Reading one that was left out would be a query, and fail.
_COLUMNS: dict[type[Model], tuple[str, ...]] = {
    Run: RUN_COLUMNS,
    Problem: _OF_A_PROBLEM,
    Verification: _OF_A_VERIFICATION,
}


def freeze(records: Records) -> Json:
    """The records as JSON. Subsystems are only named, and must be frozen separately."""
    return {
        "campaign": _to_json(records.campaign),
        "fault_classes": [_to_json(each) for each in records.classes],
        "test_types": [_to_json(each) for each in records.test_types],
        "runs": [_to_json(run) for run in records.runs],
        "reports": [
            _to_json(each) | {"verification": each.verification and _to_json(each.verification)}
            for each in records.problems.values()
        ],
        "counted_without_a_run": [each.pk for each in records.placed],
        "subsystems": [each.campaign.key for each in records.subsystems],
        "design_changes": [_to_json(each) for each in records.design_changes],
        "approval_required": records.approval_required,
    }


def thaw(campaigns: dict[str, Json], key: str) -> Records:
    frozen = campaigns[key]
    types = {row["id"]: _from_json(TestType, row) for row in frozen["test_types"]}
    runs = [_from_json(Run, row) for row in frozen["runs"]]
    for run in runs:
        Run.test_type.field.set_cached_value(run, types[run.test_type_id])
    problems = {}
    for row in frozen["reports"]:
        problem = problems[row["id"]] = _from_json(Problem, row)
        standing = [_from_json(Verification, row["verification"])] if row["verification"] else []
        set_children(problem, "verifications", standing)
    return Records(
        _from_json(Campaign, frozen["campaign"]),
        runs,
        problems,
        [problems[pk] for pk in frozen["counted_without_a_run"]],
        [_from_json(FaultClass, row) for row in frozen["fault_classes"]],
        [thaw(campaigns, subsystem) for subsystem in frozen["subsystems"]],
        list(types.values()),
        [_from_json(DesignChange, row) for row in frozen.get("design_changes", ())],
        frozen.get("approval_required", False),
    )


def _fields(model: type[Model]) -> list[Any]:
    kept = _COLUMNS.get(model)
    return [each for each in model._meta.fields if kept is None or each.attname in kept]


def _to_json(row: Model) -> Json:
    return {field.attname: plain(getattr(row, field.attname)) for field in _fields(type(row))}


def _from_json(model: type[Model], row: Json) -> Any:
    """An instance from a frozen row. A column added by a later release takes its default."""
    fields = _fields(model)
    values = [row.get(field.attname, field.get_default()) for field in fields]
    typed = [
        None if value is None else field.to_python(value)
        for field, value in zip(fields, values, strict=True)
    ]
    return model.from_db(None, [field.attname for field in fields], typed)
