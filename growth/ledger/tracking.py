"""From a campaign's records to the figures that are stored and shown."""

import datetime
import operator
from itertools import accumulate
from typing import Any

from growth.ledger.evaluation import Evaluation, OpenFault
from growth.ledger.events import Records, Step
from growth.ledger.mission_summary import mission_points, mission_summary
from growth.ledger.mtbf import mtbf_against_target
from growth.methods import binomial
from growth.methods.classes import overlap_bounds
from growth.methods.ledger import Failure, Figure, Ledger
from growth.methods.track import BANDED_STEPS
from praca.common.types import Json
from praca.estimates import Estimate

__all__ = ["BANDED_STEPS", "Json", "compute_track"]

MOST_SURPRISES = 10


def compute_track(
    records: Records | Evaluation, as_of: datetime.date | None = None
) -> tuple[Json, list[Json]]:
    """The summary, and one point for each step; up to the end of a day, if one is given.

    A caller that needs the replay for more than this passes its own evaluation.
    """
    found = (
        records
        if isinstance(records, Evaluation)
        else Evaluation(records, as_of=as_of, banded=True)
    )
    records, campaign, result, as_of = found.records, found.campaign, found.result, found.as_of
    befores = [result.start, *result.points]
    points = [
        _point(number, step, befores[number - 1], befores[number], mission)
        for number, (step, mission) in enumerate(
            zip(found.steps, mission_points(found), strict=True), 1
        )
    ]
    mission = found.mission_figure(found.missions)
    summary = {
        **found.judged(result.final, mission),
        "mission": mission.as_json() | mission_summary(found),
        "surprise": found.check.surprise,
        "surprising_failures": _surprising_failures(found),
        "contradicted_in": found.contradicted_in,
        "unapproved_in": found.unapproved_in,
        "mtbf": mtbf_against_target(found),
        "start": result.start.as_json(),
        "prior": campaign.prior.as_json(),
        "goal": campaign.goal,
        "confidence": campaign.confidence,
        "binomial": _binomial(found),
        "open_faults": _open_faults(found, planning=as_of is None),
        "if_planned_fixes_verified": None if as_of else _projection(found),
        "with_dropped_failures": _with_dropped(records, as_of),
        "subsystems": [subsystem.campaign.key for subsystem in records.subsystems],
        **_classes(found),
    }
    return summary, points


def _point(number: int, step: Step, before: Figure, after: Figure, mission: Json) -> Json:
    return {
        "step": number,
        "date": step.happened[0].isoformat(),
        "event": step.kind,
        "run": step.run.number if step.run else None,
        "problem": step.problem.number if step.problem else None,
        "subsystem": step.subsystem.key if step.subsystem else None,
        "inputs": step.inputs,
        "notes": step.notes,
        "before": before.headline(),
        **after.as_json(),
        **mission,
    }


def _surprising_failures(found: Evaluation) -> list[Json]:
    rows = []
    for failure in found.check.failures[:MOST_SURPRISES]:
        step = found.steps[failure.position]
        assert step.run and step.problem
        rows.append(
            {
                "run": step.run.number,
                "problem": step.problem.number,
                "date": step.happened[0].isoformat(),
                "claimed": failure.claimed,
                "seen": failure.seen,
                "ratio": failure.ratio,
            }
        )
    return rows


def _binomial(found: Evaluation) -> Json:
    outcomes = [step.kind for step in found.own_runs]
    trials, failures = len(outcomes), outcomes.count("fail")
    bound = binomial.lower_bound(trials, failures, found.campaign.confidence)
    return {"trials": trials, "failures": failures, "lower_bound": bound, "sides": 1}


def _classes(found: Evaluation) -> Json:
    campaign, others = found.campaign, found.records.classes
    if not others:
        return {"fault_classes": [], "upper_if_overlapping": None}
    named: list[Any] = [(campaign.main_class, campaign), *((each.name, each) for each in others)]
    rows: list[Json] = [
        {
            "name": name,
            "overlap_group": each.overlap_group,
            "no_unknown_faults": found.ledger.clear_of([key]),
        }
        for key, (name, each) in zip(found.own_classes, named, strict=True)
    ]
    lower, upper = overlap_bounds(
        [(row["no_unknown_faults"], row["overlap_group"]) for row in rows]
    )
    # Overlap excuses no known fault, so they all multiply into the upper bound too.
    overlapping = upper * found.ledger.ceiling().reliability if upper > lower else None
    return {"fault_classes": rows, "upper_if_overlapping": overlapping}


def _open_faults(found: Evaluation, planning: bool) -> list[Json]:
    faults = list(found.open_faults.values())
    survival = [1 - fault.severity.nominal for fault in faults]
    before = list(accumulate(survival, operator.mul, initial=1.0))
    after = list(accumulate(reversed(survival), operator.mul, initial=1.0))[::-1]
    clear, rows = found.result.final.no_unknown_faults, []
    for place, fault in enumerate(faults):
        others = before[place] * after[place + 1]
        fixed = _clear_once_fixed(found, fault) if planning else None
        rows.append(
            {
                "problem": fault.problem.number,
                "title": fault.problem.title,
                "severity": fault.severity.as_json(),
                "default_severity": fault.at_default_severity,
                "accepted_risk": fault.accepted,
                "without_it": clear * others,
                "if_planned_fix_verified": None if fixed is None else fixed * others,
            }
        )
    return [rows[place] for place in sorted(range(len(rows)), key=survival.__getitem__)]


def _clear_once_fixed(found: Evaluation, fault: OpenFault) -> float | None:
    """B after its planned fix, from a ledger that holds no other fault and so is quick to copy."""
    if (fix := fault.fix()) is None:
        return None
    now = found.result.ledger
    clear = {key: now.clear_of([key]) for key in now.classes}
    if not all(clear.values()):
        return 0.0
    priors: dict[Any, Estimate] = {key: Estimate(value, value) for key, value in clear.items()}
    ledger = Ledger(priors.pop(None), classes=priors, sampled=False)
    return ledger.after([Failure(fix.fault, fault.severity), fix]).figure().reliability


def _projection(found: Evaluation) -> Json | None:
    if found.once_fixed is None:
        return None
    return {
        **found.once_fixed.figure().headline(),
        "mission": found.mission_figure(found.missions_once_fixed).as_json(),
        "fixes": len(found.planned_fixes),
    }


def _with_dropped(records: Records, as_of: datetime.date | None) -> Json | None:
    everywhere = (records, *records.below())
    if not any(problem.dropped for each in everywhere for problem in each.problems.values()):
        return None
    every = Evaluation(records, as_of=as_of, with_dropped=True)
    dropped = sorted({s.problem.number for s in every.steps if s.problem and s.problem.dropped})
    if not dropped:
        return None
    return {
        **every.result.final.headline(),
        "mission": every.mission_figure(every.missions).as_json(),
        "problems": dropped,
        "binomial": _binomial(every),
    }
