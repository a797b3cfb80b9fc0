"""A campaign's MTBF against its target, which the verdict needs sooner than the studies give it."""

from growth.calculators.outputs import number
from growth.ledger.evaluation import Evaluation
from growth.methods import lifetimes
from praca.common.types import Json
from praca.common.wording import several


def mtbf_against_target(found: Evaluation) -> Json | None:
    campaign = found.campaign
    if not campaign.mtbf_target:
        return None
    runs = [run for run in found.records.runs if run.date <= (found.as_of or run.date)]
    time = sum(float(getattr(run, campaign.clock) or 0) for run in runs)
    failures = sum(step.kind == "fail" for step in found.own_runs)
    limits: Json = {"lower": 0.0, "upper": None}
    if time:
        limits = lifetimes.mtbf(time, failures, campaign.confidence, sides=1)
    return {
        "target": campaign.mtbf_target,
        "clock": campaign.clock,
        "time": time,
        "failures": failures,
        "lower": limits["lower"],
        "upper": limits["upper"],
        "verdict": lifetimes.against_target(limits, campaign.mtbf_target),
    }


def _evidence(mtbf: Json) -> str:
    return f"{several(mtbf['failures'], 'failure')} in {number(mtbf['time'])} {mtbf['clock']}"


def mtbf_in_words(mtbf: Json) -> str:
    target = f"Its MTBF target of {mtbf['target']:,.12g} {mtbf['clock']} is {mtbf['verdict']}"
    if not mtbf["time"]:
        return f"{target}: no run gives its {mtbf['clock']}."
    side = "upper" if mtbf["verdict"] == "missed" else "lower"
    return f"{target}: with {_evidence(mtbf)}, the {side} limit is {number(mtbf[side])}."


def mtbf_change(then: Json, now: Json) -> str | None:
    was, stands = (f"{each['verdict']}, with {_evidence(each)}" for each in (then, now))
    return None if was == stands else f"MTBF against its target: was {was}; is {stands}"
