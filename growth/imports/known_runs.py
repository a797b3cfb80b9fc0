"""The rows of a log that a campaign has already: the same, changed, or in doubt."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError

from growth.imports.run_log import RunLog, Values
from growth.imports.run_rows import OUTCOME_AS_WRITTEN, RunRow
from growth.models import Run, TestType
from growth.services.proposals import pending_for
from growth.services.runs import correct_run, correction_would_wait, keep_imported_cells
from praca.accounts.models import User
from praca.common.errors import Refused
from praca.exchange.errors import Faults
from praca.exchange.same_value import likeness
from praca.imports.decisions import Doubts
from praca.imports.fields import cause_of
from praca.imports.kind import Difference, Question, some
from praca.imports.matching import BY_AN_IMPORT, LogRow, match_rows
from praca.journal.models import Entry

CHANGED = Question(
    "changed",
    "Rows that have changed",
    "Needed if a row’s date or outcome has changed.",
    {"skip": "Skip them: their runs stay as they are", "update": "Update their runs"},
)
SERIES = Question(
    "series",
    "Name of this log",
    "Only for another bench’s log, whose rows could pass for the first one’s. Give it each time.",
)
_OR_ANOTHER_LOG = "If this is another bench’s log, name it with --series."
_READ = ("date", "outcome", "test_type", "unit", "hours", "cycles", "notes")


@dataclass(frozen=True)
class Changed:
    line: int
    run: Run
    row: Values
    fields: Values  # What the row now says otherwise. A blank cell takes nothing away.
    cells: dict[str, str]  # The same, of the columns that are only kept.


class KnownRuns:
    """Takes out of `log.new` the rows that are not new."""

    def __init__(
        self, log: RunLog, rows: list[RunRow], answers: Mapping[str, str], faults: Faults
    ) -> None:
        self._log, self._answer = log, answers.get(CHANGED.name, "").lower()
        self.changed: list[Changed] = []
        self._series = answers.get(SERIES.name, "").casefold()
        self._skipped_in_doubt: list[int] = []
        self._missing: list[Run] = []
        self._changed_back: list[Run] = []
        doubts = Doubts(answers, faults)
        if rows:
            self._sort(rows, doubts, faults)
            self._compare_with_corrected(faults)
        doubts.finish()

    def _sort(self, rows: list[RunRow], doubts: Doubts, faults: Faults) -> None:
        log, timed = self._log, {row.line for row in rows if row.time}
        imported = log.campaign.runs.exclude(fingerprint="").order_by("entered")
        marks = dict(imported.values_list("pk", "fingerprint"))
        gone = {pk for pk, mark in marks.items() if mark not in log.fingerprints}
        if not gone:
            return
        sources = self._sources()
        imports = list(log.project.imports.values_list("number", "skipped", "choices"))
        if self._series:
            named = {
                number for number, _, choices in imports if _series_of(choices) == self._series
            }
            marks = {pk: mark for pk, mark in marks.items() if sources.get(pk) in named}
            gone &= marks.keys()
        related = imported.select_related("unit", "test_type")
        runs = {run.pk: run for run in related.iterator() if run.pk in gone}
        matches = match_rows(
            [self._log_row(line, values, timed=line in timed) for line, values in log.new.items()],
            [
                self._log_row(pk, _values_of(r), void=r.void, source=sources.get(pk, 0))
                for pk, r in runs.items()
            ],
            first_day=min(row.date for row in rows),
            unchanged=Counter(sources.get(pk, 0) for pk in marks.keys() - gone),
            skipped={number: skipped for number, skipped, _ in imports},
        )
        self._missing = [runs[each.key] for each in matches.missing]
        for row, record in matches.doubtful:
            run = runs[record.key]
            said = "; ".join(map(str, self._differences(_compare(row.key, run, log.new[row.key]))))
            why = f"may be {run} of {run.date}{f' ({said})' if said else ''}."
            if not doubts.is_new(row.key, why):
                self._skipped_in_doubt.append(row.key)
                matches.certain.append((row, record))
        for row, record in sorted(matches.certain, key=lambda pair: pair[0].key):
            found = _compare(row.key, runs[record.key], log.new.pop(row.key))
            log.skipped += 1
            if (found.fields or found.cells) and not found.run.void:
                self.changed.append(found)
                if row.key not in self._skipped_in_doubt:
                    self._require_answer(found, faults)

    def _compare_with_corrected(self, faults: Faults) -> None:
        """A run whose correction went to S&MA still has the fingerprint of its earlier row."""
        log = self._log
        asked = log.project.change_requests.filter(target="run", reason__regex=BY_AN_IMPORT)
        runs = log.campaign.runs.filter(pk__in=asked.values("target_id"), void=False)
        for run in runs.select_related("unit", "test_type").order_by("entered"):
            if run.fingerprint not in log.same or not (row := log.read_again(run.fingerprint)):
                continue
            found = _compare(log.same[run.fingerprint].line, run, row)
            if found.fields:
                self.changed.append(found)
                self._require_answer(found, faults)
            elif pending_for(run).filter(reason__regex=BY_AN_IMPORT).exists():
                self._changed_back.append(run)

    def _require_answer(self, found: Changed, faults: Faults) -> None:
        """Passed over in a note, a pass that has become a failure would go on counting."""
        if found.fields.keys() & {"date", "outcome"} and not self._answer:
            said = "; ".join(map(str, self._differences(found)))
            advice = "Say with --changed whether to skip or update such rows."
            faults.add(
                found.line, f"is {found.run}, but has changed ({said}). {advice} {_OR_ANOTHER_LOG}"
            )

    def _sources(self) -> dict[int, int]:
        """By run, the number of the import that made it. Only its history says."""
        logged = Entry.objects.filter(
            chain=self._log.project.pk, action="run.logged", reason__startswith="Import "
        )
        named = (
            (pk, re.match(BY_AN_IMPORT, why)) for pk, why in logged.values_list("row_id", "reason")
        )
        return {pk: int(found[1]) for pk, found in named if found}

    def _log_row(self, key: int, values: Values, **more: Any) -> LogRow:
        cells = {name: _text(values.get(name)) for name in ("unit", "hours", "cycles", "notes")}
        if (test_type := values.get("test_type")) != self._usual_type:
            cells["test_type"] = _text(test_type)
        cells |= {f"{label} ": text for label, text in values["extra"].items()}
        cells.pop(f"{OUTCOME_AS_WRITTEN} ", None)
        said = {name: text for name, text in cells.items() if text}
        return LogRow(key, values["date"], values["outcome"], cells["unit"], said, **more)

    @cached_property
    def _usual_type(self) -> TestType:
        return self._log.campaign.default_test_type

    def _differences(self, found: Changed) -> Iterator[Difference]:
        run = found.run
        for name, value in found.fields.items():
            label = str(Run._meta.get_field(name).verbose_name)  # type: ignore[union-attr]
            yield Difference(found.line, str(run), label, _text(getattr(run, name)), _text(value))
        for label, text in found.cells.items():
            yield Difference(found.line, str(run), label, run.extra.get(label, ""), text)

    @property
    def differences(self) -> list[Difference]:
        """Cells that were blank come last, since a new column has one in every row."""
        every = (each for found in self.changed for each in self._differences(found))
        return sorted(every, key=lambda each: not each.stored)

    @cached_property
    def to_update(self) -> list[Changed]:
        wanted = self.changed if self._answer == "update" else []
        return [each for each in wanted if not pending_for(each.run).exists()]

    @cached_property
    def _will_wait(self) -> dict[Run, None]:
        waiting: dict[Run, None] = {}
        for each in self.to_update:
            with suppress(Refused, ValidationError):  # The update tells of these.
                if each.fields and correction_would_wait(each.run, each.fields):
                    waiting[each.run] = None
        return waiting

    def notes(self) -> Iterator[str]:
        if self._skipped_in_doubt:
            lines = some(sorted(self._skipped_in_doubt))
            yield f"In doubt, and taken as there already: lines {lines}."
        updated = {each.line for each in self.to_update}
        left = some([each.run for each in self.changed if each.line not in updated])
        if left and self._answer == "update":
            yield f"Left as they are, since a change to each waits for S&MA: {left}."
        elif left:
            advice = (
                "" if self._answer else f" Say with --changed to update them. {_OR_ANOTHER_LOG}"
            )
            yield f"Changed in the file, and left as they are here: {left}.{advice}"
        if self._will_wait:
            yield _waiting_note(list(self._will_wait))
        if self._changed_back:
            yield (
                "The file no longer has the corrections that wait for S&MA on these, so withdraw "
                f"them: {some(self._changed_back)}."
            )
        if self._missing:
            yield f"No longer in the file, but counted until they are void: {some(self._missing)}."

    def update(self, user: User, reason: str) -> Iterator[str]:
        """As an edit would. Gives what to tell of those that did not take effect."""
        waiting = []
        for each in self.to_update:
            try:
                run = each.run
                if each.fields and correct_run(
                    user, run, run.version, reason=reason, **each.fields
                ):
                    waiting.append(run)
                    continue
            except (Refused, ValidationError) as refusal:
                yield f"{each.run} was left: {cause_of(refusal)}"
                continue
            keep_imported_cells(user, run, each.cells, each.row["fingerprint"], reason)
        # One correction can make the next one wait.
        if unforeseen := [run for run in waiting if run not in self._will_wait]:
            yield _waiting_note(unforeseen)


def _waiting_note(runs: list[Run]) -> str:
    return f"These corrections wait for S&MA’s signature before they count: {some(runs)}."


def _series_of(choices: dict[str, Any]) -> str:
    return str(choices.get("answers", {}).get(SERIES.name, "")).casefold()


def _values_of(run: Run) -> Values:
    return {name: getattr(run, name) for name in (*_READ, "extra")}


def _text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.12g}"
    return "" if value is None else str(getattr(value, "serial", getattr(value, "name", value)))


def _compare(line: int, run: Run, row: Values) -> Changed:
    def alike(*texts: str) -> bool:
        return len({likeness({"": text})[0] for text in texts}) == 1

    fields = {
        name: row[name]
        for name in _READ
        if row.get(name) not in (None, "") and row[name] != getattr(run, name)
    }
    if "notes" in fields and alike(fields["notes"], run.notes):
        del fields["notes"]
    # What a column gave under another mapping or another name is no change.
    held = [*run.extra.values(), *(_text(getattr(run, name)) for name in _READ[2:])]
    cells = {
        label: text
        for label, text in row["extra"].items()
        if not any(
            alike(text, each) for each in ([run.extra[label]] if label in run.extra else held)
        )
    }
    return Changed(line, run, row, fields, cells)
