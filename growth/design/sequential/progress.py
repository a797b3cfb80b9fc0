"""Where a sequential test stands, from the same runs and failures as the campaign's studies."""

from bisect import bisect_left
from copy import copy
from dataclasses import replace

from growth.design.sequential.cautions import cautions
from growth.design.sequential.models import SequentialTest
from growth.ledger.evaluation import Evaluation
from growth.ledger.records import Records
from growth.methods.sequential import SLACK
from growth.models import Run
from growth.studies.calculator_inputs import calculated
from growth.studies.clocks import Timeline
from praca.common.types import Json
from praca.journal.models import Entry


def progress(test: SequentialTest, records: Records) -> Json:
    records = replace(
        records,
        runs=[run for run in records.runs if run.date >= test.starts_on],
        placed=[each for each in records.placed if each.found_on >= test.starts_on],
        subsystems=[],
    )
    found = Evaluation(records)
    result, runs = _decided(test, found)
    steps = [step for step in found.steps if step.kind == "fail"]
    left_out = {
        "runs_without_time": [getattr(run, test.measure) for run in runs].count(None)
        if test.timed
        else 0,
        "excluded_failures": len(records.runs) - len(found.own_runs),
        "failures_without_a_run": sum(not step.run for step in steps),
    }
    with_excluded = None
    if left_out["excluded_failures"]:
        with_excluded = _decided(test, Evaluation(records, with_dropped=True))[0]["decision"]
    result |= {
        "runs": len(runs),
        "runs_before_the_plan": sum(run.entered < test.entered for run in records.runs),
        "left_out": left_out,
        "decision_with_excluded": with_excluded,
        "decision_as_entered": _decision_as_entered(test, records) or result["decision"],
        "corrected_runs": _corrected_runs(test, records),
    }
    return result | {"cautions": list(cautions(test, result))}


def _decision_as_entered(test: SequentialTest, records: Records) -> str | None:
    """With the runs in the order in which they were logged, if any was back-dated."""
    runs = sorted(records.runs, key=lambda run: run.entered)
    if runs == records.runs:
        return None
    same_day = [copy(run) for run in runs]
    for run in same_day:
        run.date = test.starts_on
    decision: str | None = _decided(test, Evaluation(replace(records, runs=same_day)))[0][
        "decision"
    ]
    return decision


def _corrected_runs(test: SequentialTest, records: Records) -> list[int]:
    """The numbers of its runs whose length, date or outcome changed after it was planned."""
    numbers = {run.pk: run.number for run in records.runs}
    corrections = Entry.objects.filter(
        subject_type=Run._meta.label_lower,
        subject_id__in=Run.objects.filter(campaign=test.campaign_id, version__gt=1).values("pk"),
        action="run.corrected",
        sequence__gt=test.entered,
    )
    return sorted(
        {
            numbers[entry.subject_id]
            for entry in corrections
            if entry.subject_id in numbers
            and entry.after.keys() & {test.measure, "date", "outcome"}
        }
    )


def _decided(test: SequentialTest, found: Evaluation) -> tuple[Json, list[Run]]:
    failed = [step.run for step in found.own_runs if step.run and step.kind == "fail"]
    if test.timed:
        timeline = Timeline(found, test.measure)
        runs, ends = timeline.runs, timeline.ends
        data: Json = {"times": [time for time, _ in timeline.failures], "end": timeline.total}
    else:
        runs = [step.run for step in found.own_runs if step.run]
        ends = [float(count) for count in range(1, len(runs) + 1)]
        data = {"outcomes": "".join("SF"[step.kind == "fail"] for step in found.own_runs)}
    result = calculated(test.calculator, **test.terms, **data)
    answer, decided_in = result["answer"] or {}, None
    if crossing := answer.get("crossing"):
        # Runs with no hours share a place on the clock, so a rejection is found by its count.
        if crossing["decision"] == "reject":
            run = failed[crossing["failures"] - 1]
        else:
            run = runs[bisect_left(ends, SLACK * crossing["length"])]
        decided_in = {"run": run.number, "date": run.date.isoformat(), "failed": run in failed}
    return result | {"decision": answer.get("decision"), "decided_in": decided_in}, runs
