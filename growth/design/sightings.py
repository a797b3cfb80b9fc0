"""Each time that a fault was seen, counted once however often it was entered.

The FMEA counts these against its modes, and maintainability takes one repair for each.
"""

import datetime
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from django.db.models import Value

from growth.models import CaseFailure, Outcome, Run
from praca.common.orm.prepared import Among, listed
from praca.journal.models import Entry
from praca.problems.models import Problem


class FailedRun(NamedTuple):
    id: int
    number: int
    date: datetime.date
    entered: int
    campaign_id: int
    unit_id: int | None
    hours: float | None


class Evidence(NamedTuple):
    """A failed run under a report or, with no run, the report itself."""

    report: int
    date: datetime.date
    entered: int
    run: FailedRun | None = None


@dataclass(slots=True, eq=False)
class Sighting:
    """One failure. Any evidence after the first describes it again."""

    evidence: list[Evidence]

    @property
    def report(self) -> int:
        return self.evidence[0].report

    @property
    def date(self) -> datetime.date:
        return self.evidence[0].date

    @property
    def run(self) -> FailedRun | None:
        return self.evidence[0].run

    @property
    def happened(self) -> tuple[datetime.date, int]:
        return self.date, self.evidence[0].entered

    @property
    def runs(self) -> list[FailedRun]:
        return [each.run for each in self.evidence if each.run]


def failed_runs(
    project_id: int, reports: Collection[int] | None = None
) -> dict[int, list[FailedRun]]:
    """By report, oldest first: the runs linked to it, and those in which its test case failed."""
    runs = Run.objects.filter(project=project_id, outcome=Outcome.FAIL, void=False)
    cases = CaseFailure.objects.filter(
        run__project=project_id, run__outcome=Outcome.FAIL, run__void=False
    )
    if reports is not None:
        wanted = Among("problem_id", Value(listed(reports)))
        runs, cases = runs.filter(wanted), cases.filter(wanted)
    of_case = (f"run__{name}" for name in FailedRun._fields)
    linked = runs.order_by().values_list("problem", *FailedRun._fields)
    found = defaultdict(list)
    for report, *run in linked.union(cases.order_by().values_list("problem", *of_case)):
        found[report].append(FailedRun(*run))
    for each in found.values():
        each.sort(key=lambda run: (run.date, run.entered))
    return dict(found)


def find_sightings(
    reports: Iterable[Evidence],
    runs: Mapping[int, list[FailedRun]],
    originals: Mapping[int, int],
    subjects: Mapping[int, Hashable],
) -> list[Sighting]:
    """Of these reports, oldest first.

    `originals` gives the original of each duplicate. `subjects` gives what each report is counted
    against: a run logged in two campaigns is one failure only if its reports agree on that.
    """
    reports = list(reports)
    opened_by_run = _opened_by_a_run(
        [
            own.report
            for own in reports
            if own.report in runs and runs[own.report][0].date > own.date
        ]
    )
    found = {
        own.report: _of_report(own, runs.get(own.report, []), own.report in opened_by_run)
        for own in reports
    }
    for duplicate, original in sorted(originals.items()):
        if duplicate in found and original in found:
            found[original] += _merge_duplicate(found.pop(duplicate), found[original])
    in_order = sorted((s for each in found.values() for s in each), key=lambda s: s.happened)
    return _merge_runs_logged_twice(in_order, subjects)


def sightings_of(report: Problem) -> list[Sighting]:
    """Of one report, whatever others may repeat it."""
    runs = failed_runs(report.project_id, [report.pk])
    own = Evidence(report.pk, report.found_on, report.entered)
    return find_sightings([own], runs, {}, {report.pk: None})


def _opened_by_a_run(reports: list[int]) -> set[int]:
    """Only the journal tells these from reports that were filed by hand and given a run later."""
    filings = Entry.objects.filter(
        Among("subject_id", Value(listed(reports))),
        subject_type=Problem._meta.label_lower,
        action="report.submitted",
    )
    rows = filings.order_by().only("subject_id", "after_json") if reports else ()
    return {entry.subject_id for entry in rows if entry.after.get("seen_in_run")}


def _of_report(own: Evidence, runs: list[FailedRun], opened_by_run: bool) -> list[Sighting]:
    """As in the ledger, a report is a failure apart from its runs if it was found before them."""
    sightings = [Sighting([Evidence(own.report, run.date, run.entered, run)]) for run in runs]
    if same_day := next((each for each in sightings if each.date == own.date), None):
        same_day.evidence.append(own)
    elif not runs or (own.date < runs[0].date and not opened_by_run):
        sightings.insert(0, Sighting([own]))
    return sightings


def _merge_duplicate(repeated: list[Sighting], of_original: list[Sighting]) -> list[Sighting]:
    """Adds a duplicate's evidence to the original's. Gives the failures that only it records."""
    unmatched, further = list(of_original), []
    # Runs first, since they fit only some of the original's failures.
    for sighting in sorted(repeated, key=lambda each: each.run is None):
        fitting = [each for each in unmatched if _could_repeat(sighting, each)]
        if fitting:
            same = min(fitting, key=lambda each: abs(each.date - sighting.date))
            same.evidence += sighting.evidence
            unmatched.remove(same)
        else:
            further.append(sighting)
    return further


def _could_repeat(sighting: Sighting, original: Sighting) -> bool:
    """A link cannot make one event of runs on different days or different units."""
    if sighting.run is None:
        return True
    if not original.runs:
        return sighting.date <= original.date
    run = original.runs[0]
    units = {run.unit_id, sighting.run.unit_id} - {None}
    return run.date == sighting.date and len(units) < 2


def _merge_runs_logged_twice(
    sightings: list[Sighting], subjects: Mapping[int, Hashable]
) -> list[Sighting]:
    """Runs of one unit, date and hours are separate within a campaign, and one across campaigns."""
    alike: dict[Hashable, list[Sighting]] = defaultdict(list)
    kept = []
    for sighting in sightings:
        if (run := sighting.run) and run.unit_id and run.hours:
            earlier = alike[subjects[sighting.report], run.unit_id, run.date, run.hours]
            if same := next((e for e in earlier if _in_other_campaigns(e, run)), None):
                same.evidence += sighting.evidence
                continue
            earlier.append(sighting)
        kept.append(sighting)
    return kept


def _in_other_campaigns(sighting: Sighting, run: FailedRun) -> bool:
    return all(each.campaign_id != run.campaign_id for each in sighting.runs)
