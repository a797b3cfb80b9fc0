"""A unit's age on one clock, now and at each of its reports."""

import datetime
from dataclasses import dataclass, field
from typing import Any

from growth.design.life.logbooks import Logbook, happened
from praca.common.wording import several
from praca.problems.models import Problem

# A reading may be this many times what the runs add up to before it is questioned.
_ROUNDING = 1.05


def amount(value: float) -> str:
    """Every digit that matters, so that an age short of a limit never reads as the limit."""
    return f"{value:,.12g}"


def tidy(value: float) -> float:
    """Without the noise of adding up, which would split ties and slip under a limit."""
    return float(f"{value:.12g}")


@dataclass(frozen=True)
class Sighting:
    report: Problem
    age: float | None
    source: str
    doubt: str = ""


@dataclass
class Ageing:
    """Walks a logbook in order. `age` is None if nothing says anything on this clock."""

    book: Logbook
    clock: str
    age: float | None = None
    gaps: int = 0  # Runs with nothing on this clock, since the last reading that raised the age.
    sightings: list[Sighting] = field(default_factory=list)
    # Runs added to a reading of their own day, which may have included them.
    runs_after_reading: int = 0

    def __post_init__(self) -> None:
        book = self.book
        self.age = prior = getattr(book.service, f"prior_{self.clock}", None)
        other = "cycles" if self.clock == "hours" else "hours"
        self._used_before = prior is None and bool(getattr(book.service, f"prior_{other}", None))
        self._start = "" if prior is None else f"{amount(prior)} before PRACA"
        self._base, self._runs, self._added = prior or 0.0, 0, 0.0
        # Of the reading that the age goes on from, unless a failed run places it among the runs.
        self._base_date: datetime.date | None = None
        self._readings = {
            report.pk: float(value)
            for report in book.readings
            if (value := getattr(report, f"operating_{self.clock}")) is not None
        }
        reports = {report.pk: report for report in book.reports}
        first_run = {
            pk: run.date
            for run in reversed(book.runs)
            for pk in book.reports_by_run.get(run.number, ())
        }
        events: list[tuple[Any, Any]] = [(happened(run), run) for run in book.runs]
        for report in book.reports:
            # A report and its own failed run of that day are one event, whichever came first.
            by_run = first_run.get(report.pk, datetime.date.max) <= report.found_on
            if report.pk not in first_run or (report.unit_id == book.unit.pk and not by_run):
                events.append(((report.found_on, report.entered), report))
        for _, event in sorted(events, key=lambda pair: pair[0]):
            if isinstance(event, Problem):
                self._record_sighting(event, None, self._before_day(event))
                continue
            before = self.age
            self._run(length := getattr(event, self.clock))
            self.runs_after_reading += bool(length) and event.date == self._base_date
            for pk in book.reports_by_run.get(event.number, ()):
                self._record_sighting(reports[pk], event.number, before)

        # A report may be the only sign that it has run.
        if self.age is None and not self.gaps:
            self._used_before |= any(getattr(each, f"operating_{other}") for each in book.readings)
            self._used_before |= any(each.counts_as_failure for each in book.reports)

    @property
    def lacks(self) -> str:
        """The service whose length is not known, which makes the age only a least one."""
        parts = ["its earlier service"] if self._used_before else []
        return " and ".join(parts + ([several(self.gaps, "run")] if self.gaps else []))

    @property
    def derivation(self) -> str:
        parts = [self._start] if self._start else []
        if self._runs:
            parts.append(f"{amount(tidy(self._added))} in {several(self._runs, 'run')}")
        if not parts:
            return f"No {self.clock} " + (f"for {self.lacks}" if self.lacks else "recorded")
        return " + ".join(parts) + (f"; no {self.clock} for {self.lacks}" if self.lacks else "")

    def _run(self, length: float | None) -> None:
        if length is None:
            self.gaps += 1
        else:
            self._runs, self._added = self._runs + 1, self._added + length
            self.age = tidy(self._base + self._added)

    def _before_day(self, report: Problem) -> float | None:
        if self.age is None or report.pk not in self._readings:
            return None
        today = (
            run
            for run in self.book.runs
            if run.date == report.found_on and run.entered <= report.entered
        )
        return tidy(self.age - sum(getattr(run, self.clock) or 0 for run in today))

    def _record_sighting(self, report: Problem, run: int | None, least: float | None) -> None:
        """`least` is the age that the unit had surely reached by then."""
        reading, doubt = self._readings.pop(report.pk, None), ""
        if reading is None:
            source = f"the end of run {run}" if run else "its age on the report’s date"
            if self.age and self.lacks:
                doubt = f"It was older than that: no {self.clock} are given for {self.lacks}."
            elif self.age and not self._runs:
                doubt = "It may have been older: that is only its last age on record."
            self.sightings.append(Sighting(report, self.age, source, doubt))
            return
        if least is not None and reading < least:
            doubt = f"Its other records put it at {amount(least)} or more by then."
        elif self.age and self._runs and not self.lacks and reading > _ROUNDING * self.age:
            doubt = f"Its other records add up to only {amount(self.age)} by then."
        self.sightings.append(Sighting(report, reading, f"the report’s {self.clock}", doubt))
        # A reading can show service that was never logged. It cannot take any away.
        if self.age is None or reading > self.age:
            self.age = self._base = reading
            self._start = f"{amount(reading)} on {report.number}"
            self._base_date = None if run else report.found_on
            self._runs, self._added, self.gaps, self._used_before = 0, 0.0, 0, False
