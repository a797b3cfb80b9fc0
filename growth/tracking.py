"""From a campaign's records to the figures that are stored and shown."""

import math
from typing import Any

from growth.events import Records, Step, ledger_steps, uses_default
from growth.methods import binomial
from growth.methods.ledger import Failure, Figure, Fix, Replay, replay
from growth.methods.percent import meets
from growth.models import Campaign
from praca.estimates import Estimate
from praca.problems.choices import FixScope
from praca.problems.models import Problem

# Beyond this many steps, most passes get no band of their own: percentiles are the costly part.
BANDED_STEPS = 1000

Json = dict[str, Any]


def compute_track(records: Records) -> tuple[Json, list[Json]]:
    """The summary, and one point for each step."""
    campaign, steps = records.campaign, ledger_steps(records)
    result = _replay(campaign, steps, band_at=_banded(steps))
    befores = [result.start, *result.points]
    points = [
        _point(number, step, befores[number - 1], befores[number])
        for number, step in enumerate(steps, 1)
    ]
    final = result.final
    judged = final.band.lower_bound if final.band else final.reliability
    problems = {step.problem.number: step.problem for step in steps if step.problem}
    summary = {
        **final.as_json(),
        "start": result.start.as_json(),
        "prior": campaign.prior.as_json(),
        "goal": campaign.goal,
        "confidence": campaign.confidence,
        "judged_on": "lower_bound" if final.band else "reliability",
        "meets_goal": meets(judged, campaign.goal),
        "binomial": _binomial(steps, campaign.confidence),
        "open_faults": _open_faults(campaign, result, problems),
        "if_planned_fixes_verified": _projection(campaign, steps, result, problems),
        "with_dropped_failures": _with_dropped(records),
    }
    return summary, points


def _replay(campaign: Campaign, steps: list[Step], *more: Fix, band_at: Any = ()) -> Replay:
    events = [*(step.event for step in steps), *more]
    return replay(campaign.prior, events, confidence=campaign.confidence, band_at=band_at)


def _banded(steps: list[Step]) -> set[int]:
    stride = math.ceil(len(steps) / BANDED_STEPS) or 1
    turns = [index for index, step in enumerate(steps) if step.kind != "pass"]
    return {*range(0, len(steps), stride), *turns, *(index - 1 for index in turns)}


def _headline(figure: Figure) -> Json:
    bound = figure.band.lower_bound if figure.band else None
    return {"reliability": figure.reliability, "lower_bound": bound}


def _point(number: int, step: Step, before: Figure, after: Figure) -> Json:
    return {
        "step": number,
        "date": step.happened[0].isoformat(),
        "event": step.kind,
        "run": step.run.number if step.run else None,
        "problem": step.problem.number if step.problem else None,
        "inputs": step.inputs,
        "notes": step.notes,
        "before": _headline(before),
        **after.as_json(),
    }


def _binomial(steps: list[Step], confidence: float) -> Json:
    outcomes = [step.kind for step in steps if step.run]
    trials, failures = len(outcomes), outcomes.count("fail")
    bound = binomial.lower_bound(trials, failures, confidence)
    return {"trials": trials, "failures": failures, "lower_bound": bound, "sides": 1}


def _planned_fix(problem: Problem) -> Fix | None:
    claimed = problem.claimed_effectiveness
    if problem.verification or claimed is None or claimed.high == 0:
        return None
    extended = problem.fix_scope == FixScope.EXTENDED
    return Fix(problem.number, claimed, problem.claimed_diagnosis if extended else None)


def _open_faults(campaign: Campaign, result: Replay, problems: dict[str, Problem]) -> list[Json]:
    survival = {fault: 1 - severity.nominal for fault, severity in result.open_faults.items()}
    clear, faults = result.final.no_unknown_faults, []
    for fault, severity in result.open_faults.items():
        problem = problems[fault]
        others = math.prod(chance for other, chance in survival.items() if other != fault)
        if_fixed = None
        if fix := _planned_fix(problem):
            if_fixed = _after_fix(clear, Failure(fault, severity), fix) * others
        faults.append(
            {
                "problem": fault,
                "title": problem.title,
                "severity": severity.as_json(),
                "default_severity": uses_default(campaign, problem),
                "accepted_risk": bool(problem.verification and not problem.verification.is_fix),
                "without_it": clear * others,
                "if_planned_fix_verified": if_fixed,
            }
        )
    return sorted(faults, key=lambda fault: survival[fault["problem"]])


def _after_fix(clear: float, failure: Failure, fix: Fix) -> float:
    if clear == 0:
        return 0.0
    return replay(Estimate(clear, clear), [failure, fix], sampled=False).final.reliability


def _projection(
    campaign: Campaign, steps: list[Step], result: Replay, problems: dict[str, Problem]
) -> Json | None:
    fixes = [fix for fault in result.open_faults if (fix := _planned_fix(problems[fault]))]
    if not fixes:
        return None
    return {**_headline(_replay(campaign, steps, *fixes).final), "fixes": len(fixes)}


def _with_dropped(records: Records) -> Json | None:
    if not any(problem.dropped for problem in records.problems.values()):
        return None
    every = ledger_steps(records, with_dropped=True)
    dropped = sorted({s.problem.number for s in every if s.problem and s.problem.dropped})
    if not dropped:
        return None
    return {
        **_headline(_replay(records.campaign, every).final),
        "problems": dropped,
        "binomial": _binomial(every, records.campaign.confidence),
    }
