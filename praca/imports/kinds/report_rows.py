"""What the rows of a file of reports say."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Model

from praca.common.fields import validate_past
from praca.common.idempotency import digest
from praca.exchange.cells import name_key
from praca.exchange.date_forms import looks_like_date
from praca.exchange.errors import Faults, quoted
from praca.exchange.ordering import oldest_first
from praca.exchange.same_value import likeness
from praca.imports.fields import cause_of
from praca.imports.kind import some
from praca.imports.kinds.report_fields import OPEN, STATE_WORDS, OwnChoice
from praca.imports.sheet import Sheet
from praca.problems import choices
from praca.problems.choices import ReportState
from praca.problems.extra import PREFIX
from praca.problems.own_lists import OWN_FIELD

_LONGEST_TITLE = 200


class ReportRows:
    def __init__(self, sheet: Sheet, faults: Faults) -> None:
        self.sheet = sheet
        self.read = {name: sheet.values(name, faults) for name in sheet.fields if sheet.has(name)}
        self._moments = sheet.moments("date_identified", Faults())
        self.lines = oldest_first(self._moments)
        self._check(faults)
        seen, self.fingerprints = Counter[str](), {}
        for line in self.lines:
            # Stored with each report: another recipe would import every old file again.
            marks = [
                digest(part)[:24] for part in (self._parsed_values(line), self._as_written(line))
            ]
            seen.update(marks)
            self.fingerprints[line] = " ".join(f"{mark}-{seen[mark]}" for mark in marks)

    def get(self, name: str, line: int) -> Any:
        return self.read[name].get(line) if name in self.read else None

    def _whole_title(self, line: int) -> str:
        return str(
            self.get("title", line) or (self.get("description", line) or "").partition("\n")[0]
        )

    def title(self, line: int) -> str:
        title = self._whole_title(line)
        return title if len(title) <= _LONGEST_TITLE else f"{title[: _LONGEST_TITLE - 1]}…"

    def description(self, line: int) -> str:
        return str(self.get("description", line) or self._whole_title(line))

    def state(self, line: int) -> str:
        closed = not self.sheet.has("state") and self.get("closed_on", line)
        return str(ReportState.CLOSED if closed else self.get("state", line) or OPEN)

    def _check(self, faults: Faults) -> None:
        sheet = self.sheet
        titles, descriptions = (sheet.column(name) for name in ("title", "description"))
        named = titles.name if sheet.has("title") else descriptions.name
        closed_column = sheet.name_of("closed_on")
        for line in sheet.rows:
            if not (titles.cells[line] or descriptions.cells[line]):
                cause = "is blank, so the report has no words. Give some, or --default title=TEXT."
                faults.add(line, cause, column=named)
            found, closed = self.get("date_identified", line), self.get("closed_on", line)
            if closed and self.state(line) == ReportState.CLOSED:
                try:
                    validate_past(closed)
                except ValidationError as error:
                    faults.add(line, cause_of(error), column=closed_column)
                if found and closed < found:
                    cause = f"{closed} is before the problem was identified, on {found}."
                    faults.add(line, cause, column=closed_column)
            if column := _column_holding_rows(sheet, line):
                cause = "a double quote opens here and takes in what looks like another row."
                faults.add(line, f"{cause} Close the quote.", column=column)

    def _parsed_values(self, line: int) -> list[Any]:
        """The row's parsed values, whatever the file's format and its columns' order and names."""
        read = sorted((name, _plain(by[line])) for name, by in self.read.items() if line in by)
        moment = self._moments[line].time
        return [read, likeness(self.sheet.kept(line)), f"{moment:%H:%M}" if moment else "00:00"]

    def _as_written(self, line: int) -> list[Any]:
        """The row's raw cells with their column names, however the columns are mapped."""
        return sorted(
            pair for pair in zip(self.sheet.labels, self.sheet.rows[line], strict=True) if pair[1]
        )

    def values(self, line: int) -> dict[str, Any]:
        values = {name: by[line] for name, by in self.read.items() if line in by}
        for name, own in OWN_FIELD.items():
            if isinstance(choice := values.get(name), OwnChoice):
                values |= {name: choice.entry.meaning, own: choice.entry}
        kept, sheet = self.sheet.kept(line), self.sheet
        if extra := [name for name in values if name.startswith(PREFIX)]:
            values["extra_fields"] = {name.removeprefix(PREFIX): values.pop(name) for name in extra}
        title = self._whole_title(line)
        values["description"] = self.description(line)
        if len(title) > _LONGEST_TITLE:
            whole = " ".join(values["description"].split()).startswith(title)
            kept |= {} if whole else sheet.as_written("title", line)
        state = self.state(line)
        if state != ReportState.CLOSED and values.pop("closed_on", None):
            kept |= sheet.as_written("closed_on", line)
        said = sheet.as_written("state", line)
        kept |= (
            {}
            if {state, ReportState.ANALYSIS} >= {text.casefold() for text in said.values()}
            else said
        )
        if self._moments[line].time:
            kept |= sheet.as_written("date_identified", line)
        state = ReportState.ANALYSIS.value if state == OPEN else state
        given = {"title": self.title(line), "state": state, "fingerprint": self.fingerprints[line]}
        return values | given | {"imported_columns": kept}

    def shown(self, line: int) -> dict[str, str]:
        shown, closed = {"Line": str(line)}, self.state(line) == ReportState.CLOSED
        for name, field in self.sheet.fields.items():
            if name in self.read or name == "state":
                value = self.state(line) if name == "state" else self.get(name, line)
                value = None if name == "closed_on" and not closed else value
                shown[field.label] = (
                    "" if value is None else (field.options or {}).get(str(value), str(value))
                )
        return shown

    def notes(self, lines: list[int]) -> Iterator[str]:
        words = self.sheet.column("state").cells
        if odd := sorted(
            {words[n] for n in lines if words[n] and name_key(words[n]) not in STATE_WORDS}
        ):
            listing = some([quoted(word) for word in odd])
            yield f"These states were taken as open: {listing}. If one is not, map it with --value."
        if unsaid := sum(not (self.get("kind", n) or self.get("severity", n)) for n in lines):
            yield (
                f"Not marked as failures or nonconformances, so counted nowhere: {unsaid:,}. "
                "If they are failures, give --default kind=failure."
            )
        closed = [line for line in lines if self.state(line) == ReportState.CLOSED]
        faults = [
            n
            for n in closed
            if self.get("kind", n) == choices.ReportKind.FAILURE or self.get("severity", n)
        ]
        if faults:
            yield f"Closed faults, whose fixes count only once S&MA accepts them: {len(faults):,}."


def _plain(value: Any) -> Any:
    return value.pk if isinstance(value, Model) else " ".join(str(value).split())


def _column_holding_rows(sheet: Sheet, line: int) -> str:
    """The column of a cell that seems to hold whole dated rows between two stray quotes."""
    row, mark, dated = sheet.rows[line], sheet.header.delimiter, sheet.places.get("date_identified")
    for place, cell in enumerate(row) if mark and dated is not None else ():
        if "\n" in cell and mark in cell:
            parts = [text.split(mark) for text in cell.split("\n")]
            parts[0], parts[-1] = row[:place] + parts[0], parts[-1] + row[place + 1 :]
            if all(len(part) == len(row) and looks_like_date(part[dated or 0]) for part in parts):
                return sheet.header.names[place]
    return ""
