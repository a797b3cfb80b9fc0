"""The columns that the report list can show besides its usual ones."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any, NamedTuple

from django.utils.html import format_html

from praca.problems.models import ExtraField, Problem


class ReportColumn(NamedTuple):
    label: str
    css: str = ""
    descending_first: bool = False
    # The fields that it needs, if not the one of its own name. No others are read.
    reads: tuple[str, ...] = ()
    cell: Callable[[Problem], Any] | None = None


def _choice(name: str, label: str) -> ReportColumn:
    field: Any = Problem._meta.get_field(name)
    words = dict(field.choices)
    return ReportColumn(label, cell=lambda problem: words.get(getattr(problem, name)))


def _own_choice(name: str, label: str) -> ReportColumn:
    usual: Any = _choice(name, label).cell
    own = f"own_{name}"
    return ReportColumn(
        label, reads=(name, own), cell=lambda each: getattr(each, own) or usual(each)
    )


def _cut_short(text: str) -> str:
    """The tooltip has the whole of it."""
    return text and format_html('<span title="{0}">{0}</span>', text)


def _text(name: str, label: str) -> ReportColumn:
    return ReportColumn(label, "short", cell=lambda problem: _cut_short(getattr(problem, name)))


def _code(problem: Problem) -> str:
    code = problem.final_code or problem.initial_code
    return _cut_short(f"{code.code} {code.name}") if code else ""


MORE_COLUMNS = {
    "unit": ReportColumn("Unit", cell=lambda problem: problem.unit and problem.unit.serial),
    "initiator": ReportColumn(
        "Initiator", "short", cell=lambda each: each.initiator.full_name or each.initiator.username
    ),
    "domain": _choice("domain", "Hardware or software"),
    "report_class": ReportColumn("Class", cell=lambda problem: problem.report_class),
    "process": _own_choice("process", "Found during"),
    "test_type": _text("test_type", "Test type"),
    "code": ReportColumn("Defect code", "short", reads=("final_code", "initial_code"), cell=_code),
    "root_cause_category": _own_choice("root_cause_category", "Root cause"),
    "failure_mode": _text("failure_mode", "Failure mode"),
    "impact": _choice("impact", "Impact"),
    "disposition": _own_choice("disposition", "Disposition"),
    "legacy_id": _text("legacy_id", "Earlier identifier"),
}


def extra_column(extra: ExtraField) -> ReportColumn:
    def cell(problem: Problem) -> str:
        value = problem.extra_fields.get(extra.key, "")
        return _cut_short(value) if isinstance(value, str) else f"{Decimal(str(value)):f}"

    css = "number" if extra.kind == ExtraField.Kind.NUMBER else "short"
    return ReportColumn(extra.label, css, reads=("extra_fields",), cell=cell)
