"""A list of the times at which failures came. Each becomes a failed run of that length."""

import re
from collections import Counter
from decimal import Decimal
from itertools import accumulate, count, pairwise
from typing import Any

from django.utils import timezone

from growth.imports.row_meaning import failure_fields, failures_by_line, take_telling_columns
from growth.imports.run_log import RunLog
from growth.imports.run_rows import RunRow
from growth.imports.runs import MOST_FAILURES, IntoCampaign
from praca.common.idempotency import digest
from praca.exchange.errors import Faults, TableError, quoted
from praca.imports.fields import Field
from praca.imports.kind import Plan, Question
from praca.imports.sheet import Sheet

_TIMES = {"gaps": "Gaps between failures", "cumulative": "Cumulative, from the start of the test"}
_ALIASES = {
    "gaps": ("gap", "gaps", "if", "tbf", "time between failures", "interfailure time"),
    "cumulative": ("cumulative", "cumulative time", "cumulative hours", "ft", "total time"),
}
_PER_HOUR: dict[str, int | Decimal] = {
    "hours": 1,
    "minutes": 60,
    "seconds": 3600,
    "days": Decimal(1) / 24,
}
_UNITS = {
    "hours": ("hours", "hour", "h", "hr", "hrs"),
    "minutes": ("minutes", "min", "mins"),
    "seconds": ("seconds", "s", "sec", "secs"),
    "days": ("days", "day", "d"),
    "cycles": ("cycles",),
}
_EITHER = (
    "times",
    "failure time",
    "failure times",
    *_UNITS,
    "t",
    *(
        f"{noun} {word}"
        for noun in ("time", "failure time")
        for words in _UNITS.values()
        for word in words
    ),
)
# By chance, this many gaps rise throughout in one file of 40,000.
_TOO_STEADY = 8


class FailureTimes(IntoCampaign):
    def questions(self) -> list[Question]:
        ask = "Are the times gaps between failures, or cumulative?"
        units = {unit: unit.capitalize() for unit in _UNITS}
        return [
            *super().questions(),
            Question("times", "The times are", ask, _TIMES, True),
            Question(
                "time_unit", "Their unit", "If none is given: hours, or the column’s name.", units
            ),
            Question(
                "series",
                "Series",
                "A name, if the campaign has other failure times on another clock.",
            ),
        ]

    def fields(self) -> list[Field]:
        aliases = (*_ALIASES.get(self.answers.get("times", "").lower(), ()), *_EITHER)
        return [
            Field("time", "Time", aliases, True, "amount"),
            Field("date", "Date", ("failure date",), form="date"),
            *failure_fields(),
            *self.link_fields(),
        ]

    def prepare(self, sheet: Sheet) -> list[str]:
        take_telling_columns(sheet)
        return []

    def plan(self, sheet: Sheet, faults: Faults) -> Plan:
        unit = self.answers.get("time_unit", "").lower() or _unit_in(sheet.name_of("time"))
        notes = [
            f"The column “{sheet.name_of('time')}” was read as {self.answers['times']}, in {unit}."
        ]
        dates = sheet.values("date", faults)
        totals = self._totals(sheet, dates, faults, notes)
        line_of = self._failures(sheet, list(totals), faults, notes)
        if not sheet.has("date"):
            notes.append(
                "With no date, the failures are dated today. Give --default date=YYYY-MM-DD."
            )
            dates = dict.fromkeys(totals, timezone.localdate())
        links = {n: sheet.column(n).cells for n in ("test_type", "unit", "notes", "problem")}
        rows, seen, before, last_date = [], Counter[Decimal](), Decimal(0), None
        for key, line in line_of.items():
            total = totals[line]
            gap, before = total - before, total
            seen[total] += 1
            if unit == "cycles" and gap != int(gap):
                faults.add(line, "must be a whole number of cycles.", column=sheet.name_of("time"))
            if line not in dates or dates[line] < (last_date or dates[line]):
                cause = "needs a date, no earlier than that of the failure before."
                faults.add(line, cause, column=sheet.name_of("date"))
                continue
            last_date = dates[line]
            rows.append(
                RunRow(
                    line=key,
                    date=last_date,
                    outcome="fail",
                    hours=None if unit == "cycles" else float(gap / _PER_HOUR[unit]),
                    cycles=int(gap) if unit == "cycles" else None,
                    extra=sheet.kept(line),
                    # A failure is the same one whether it is given as a gap or as a total.
                    fingerprint=digest(
                        f"{total.normalize():f}",
                        seen[total],
                        self.answers.get("series", "").casefold(),
                    ),
                    **{name: sheet.as_typed(cells[line]) for name, cells in links.items()},
                )
            )
        notes.insert(1, f"The last failure comes after {before.normalize():,f} {unit}.")
        by_key = Faults()
        log = RunLog(self.campaign, rows, by_key, sheet.name_of)
        faults.extend(each._replace(line=line_of.get(each.line or 0)) for each in by_key)
        had = self._imported_before()
        if log.new and list(log.new) != [row.line for row in rows[had:]] and not list(faults):
            raise TableError(
                f"The campaign has {had:,} imported failure times, and this list does not start "
                "with them, so time could count twice. Give the whole list; or, if this one has a "
                "clock of its own, name it with --series."
            )
        for place, row in enumerate(rows, start=1):
            if row.line in log.new and not row.problem:
                total = totals[line_of[row.line]]
                title = f"Failure {place}, at {total:,f} {unit} in {self.campaign.name}"
                log.new[row.line]["title"] = title[:200]
        plan = self.plan_of(log, notes)
        for shown in plan.preview:
            shown["Line"] = str(line_of[int(shown["Line"])])
        return plan

    def _failures(
        self, sheet: Sheet, lines: list[int], faults: Faults, notes: list[str]
    ) -> dict[int, int]:
        """The line of each failure, by a key of its own: for a row's first, that line."""
        counts, column = failures_by_line(sheet, lines, faults), sheet.name_of("quantity")
        if sum(counts.values()) > MOST_FAILURES:
            raise TableError(f"The file has more than {MOST_FAILURES:,} failures. Split it.")
        several = [line for line in lines if counts[line] > 1]
        if several:
            notes.append(f"The column “{column}” was read as how many failures came at each time.")
        for line in several if self.answers["times"].lower() == "gaps" else ():
            cause = "could be failures at one time, or equal gaps. Give each a row of its own."
            faults.add(line, cause, column=column)
        spare = count(max(sheet.rows) + 1)
        return {
            next(spare) if repeat else line: line
            for line in lines
            for repeat in range(counts[line])
        }

    def _imported_before(self) -> int:
        def place(answers: dict[str, str]) -> list[str]:
            return [answers.get(name, "").casefold() for name in ("campaign", "series")]

        earlier = self.project.imports.filter(kind="failure-times")
        alike = [each for each in earlier if place(each.choices["answers"]) == place(self.answers)]
        voided = (undo.voided.get("growth.run", ()) for each in alike for undo in each.undos.all())
        return int(sum(each.added for each in alike) - sum(map(len, voided)))

    def _totals(
        self, sheet: Sheet, dates: dict[int, Any], faults: Faults, notes: list[str]
    ) -> dict[int, Decimal]:
        """By line, earliest first."""
        times, gaps = sheet.values("time", faults), self.answers["times"].lower() == "gaps"
        order = list((dates if gaps else times).values())
        if order and order[0] > order[-1]:
            times = dict(reversed(times.items()))
        rising = all(a <= b for a, b in pairwise(times.values()))
        if gaps:
            if rising and len(set(times.values())) >= _TOO_STEADY:
                notes.append("Every gap is longer than the last. Are these not cumulative times?")
            return dict(zip(times, accumulate(times.values()), strict=True))
        for (_, earlier), (line, later) in pairwise(times.items()):
            if later < earlier:
                cause = f"{later} is less than the time before, {earlier}. Are these gaps?"
                faults.add(line, cause, column=sheet.name_of("time"))
        return times


def _unit_in(name: str) -> str:
    words = set(re.findall("[a-z]+", name.lower()))
    for unit, spellings in _UNITS.items():
        if words.intersection(spellings):
            return unit
    if re.search(r"[(\[]", name):
        raise TableError(f"The column {quoted(name)} may name another unit. Give --time-unit.")
    return "hours"
