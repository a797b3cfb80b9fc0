"""Reports whose rows have changed since they were imported, and editing them to match."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.text import capfirst

from praca.accounts.models import User
from praca.common.errors import Forbidden, Refused
from praca.imports.fields import cause_of
from praca.imports.kind import Difference, in_batches, some
from praca.imports.kinds.report_rows import ReportRows
from praca.problems.choices import OPEN_STATES, ReportState
from praca.problems.models import Problem
from praca.problems.sections import ENGINEER_FIELDS, FINDER_FIELDS
from praca.problems.services.editing import edit
from praca.problems.workflow import STEPS
from praca.projects.models import Project

_EDITABLE = (*FINDER_FIELDS, *ENGINEER_FIELDS)


class ChangedReports:
    def __init__(self, project: Project, rows: ReportRows, numbers: dict[int, str]) -> None:
        self.differences: list[Difference] = []
        self.edits: dict[str, dict[str, Any]] = {}  # By number. A blank cell takes nothing away.
        self._project, self._rows, self._other_state = project, rows, list[str]()
        self._locked: list[str] = []
        self._other_class: list[str] = []
        for batch in in_batches(sorted(numbers.items()), lambda *_: None):
            reports = project.problems.filter(number__in=[number for _, number in batch])
            found = {each.number: each for each in reports.select_related("item", "unit__item")}
            for line, number in batch:
                self._compare(line, found[number])

    def _compare(self, line: int, report: Problem) -> None:
        values, number = self._rows.values(line), report.number
        # Not a title that stands in for a blank description, or the reverse.
        given = [name for name in _EDITABLE if self._rows.get(name, line) is not None]
        stored = {name: getattr(report, name) for name in given}
        stored |= {key: report.extra_fields.get(key) for key in values.get("extra_fields", ())}
        said = values | values.get("extra_fields", {})
        edits: dict[str, Any] = {}
        for name in [name for name in stored if _words(stored[name]) != _words(said[name])]:
            own = name in given
            edits[name if own else f"extra_fields.{name}"] = said[name]
            label = str(capfirst(Problem._meta.get_field(name).verbose_name)) if own else name  # type: ignore[union-attr]
            self.differences.append(
                Difference(line, number, label, _words(stored[name]), _words(said[name]))
            )
        step = "set_final_code" if edits.keys() == {"final_code"} else "edit_analysis"
        if edits and report.state in (*STEPS[step].states, ReportState.ANALYSIS):
            self.edits[number] = edits
        elif edits:
            self._locked.append(number)
        if (of_class := values.get("report_class")) and of_class.pk != report.report_class_id:
            was = _words(report.report_class)
            self.differences.append(Difference(line, number, "Class", was, str(of_class)))
            self._other_class.append(number)
        was, now = (_open_or(state) for state in (report.state, values["state"]))
        if was != now and (self._rows.sheet.has("state") or now != "open"):
            self.differences.append(Difference(line, number, "State", was, now))
            self._other_state.append(number)

    def notes(self, updating: bool) -> Iterator[str]:
        if self.edits and not updating:
            left = f"Changed in the file, and left as they are here: {some(list(self.edits))}."
            yield f"{left} Say with --changed to update them."
        if self._locked:
            yield (
                "Changed in the file, but locked, so left as they are until they are rejected or "
                f"reopened: {some(self._locked)}."
            )
        if self._other_class:
            yield (
                "The file now gives these another class. Raise or lower it on each report’s page: "
                f"{some(self._other_class)}."
            )
        if self._other_state:
            yield (
                "The file now gives these another state. Here only signatures move a report, so "
                f"take each through its steps: {some(self._other_state)}."
            )

    def update(self, user: User, reason: str) -> Iterator[str]:
        """As an edit would. Gives what to tell of those that were refused."""
        for number, values in self.edits.items():
            report = self._project.problems.get(number=number)
            try:
                edit(user, report, report.version, reason=reason, **values)
            except (Forbidden, Refused, ValidationError) as refusal:
                yield f"{number} was left: {cause_of(refusal)}"


def _words(value: Any) -> str:
    text = f"{value:.12g}" if isinstance(value, float) else "" if value is None else str(value)
    return " ".join(text.split())


def _open_or(state: str) -> str:
    return "open" if state in OPEN_STATES else str(ReportState(state).value)
