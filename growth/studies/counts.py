"""What a campaign's passes and failures say, apart from the ledger."""

from growth.calculators.counting import forecast_of
from growth.calculators.crow import MOST_GROUPS
from growth.ledger.evaluation import Evaluation
from growth.methods.forecast import Flight, Repair
from growth.methods.ledger import Failure, Fix
from growth.methods.percent import meets, percent
from growth.studies.calculator_inputs import calculated, lacking
from praca.common.types import Json

WIDE_RATIO = 3
WIDE_GAP = 0.2
ESTIMATES = {
    "bayesian": "Bayesian ledger",
    "binomial": "Binomial",
    "beta": "Beta, from a uniform prior",
    "discounted": "Binomial, fixed failures discounted",
}


def verified_fixes(found: Evaluation) -> dict[str, float]:
    fixes = (step.event for step in found.steps if step.kind == "fix")
    return {fix.fault: fix.effectiveness.nominal for fix in fixes if isinstance(fix, Fix)}


def side_by_side(found: Evaluation) -> Json:
    rows = [{"method": "bayesian", **found.result.final.headline()}]
    if not found.own_runs:
        return {"rows": rows, "warning": None, "missing": "The other estimates need a run."}
    faults = [step.event.fault for step in found.own_runs if isinstance(step.event, Failure)]
    fixes = verified_fixes(found)
    counted = calculated(
        "binomial",
        trials=len(found.own_runs),
        failures=len(faults),
        confidence=found.campaign.confidence,
        fix_effectiveness=[fixes[fault] for fault in faults if fault in fixes],
    )
    if not (answer := counted["answer"]):
        return {"rows": rows, "warning": None, "missing": counted["missing"]}
    beta = answer["bayes"] | {"reliability": answer["bayes"]["mean"]}
    classical = {"binomial": answer, "beta": beta, "discounted": answer["discounted"] or answer}
    rows += [
        {"method": name, "reliability": each["reliability"], "lower_bound": each["lower"]}
        for name, each in classical.items()
    ]
    return {"rows": rows, "warning": _disagreement(rows, found.campaign.goal), "missing": None}


def _disagreement(rows: list[Json], goal: float) -> str | None:
    bounds = {
        ESTIMATES[row["method"]]: row[
            "reliability" if row["lower_bound"] is None else "lower_bound"
        ]
        for row in rows
    }
    (worst, low), *_, (best, high) = sorted(bounds.items(), key=lambda pair: pair[1])
    if high - low <= WIDE_GAP and 1 - low <= WIDE_RATIO * (1 - high):
        return None
    text = (
        f"These estimates disagree widely: “{best}” supports {percent(high, goal=goal)}, and "
        f"“{worst}” only {percent(low, goal=goal)}."
    )
    if meets(high, goal) and not meets(low, goal):
        text += " One meets the goal and the other does not."
    if best == ESTIMATES["bayesian"]:
        return f"{text} The ledger’s figure rests on its judged inputs more than on the runs."
    if worst == ESTIMATES["bayesian"]:
        return f"{text} Counting runs takes no account of open faults, or of weak tests."
    return f"{text} The difference is the credit given for fixes."


def forecast(found: Evaluation) -> Json:
    flights = {each.pk for each in found.records.test_types if each.flight}
    history: list[Flight | Repair] = []
    failures, seen = [], set()
    for step in found.steps:
        if step.run and not step.subsystem and (step.run.test_type_id in flights or not flights):
            failures.append(step.kind == "fail")
            history.append(Flight(failures[-1]))
            seen.add(getattr(step.event, "fault", None))
        # A fault that lost no flight never lowered the forecast, so its fix does not raise it.
        elif step.kind == "fix" and isinstance(step.event, Fix) and step.event.fault in seen:
            history.append(Repair(step.event.effectiveness.nominal))
    if not failures:
        return lacking("forecast", f"It needs at least one {'flight' if flights else 'run'}.")
    return {
        "calculator": "forecast",
        "input": {"outcomes": "".join("SF"[failed] for failed in failures)},
        "answer": forecast_of(failures, history),
        "missing": None,
        "flights_only": bool(flights),
    }


def one_shot(found: Evaluation) -> Json:
    """Each verified fix starts a new configuration."""
    trials, failures = [0], [0]
    for step in found.steps:
        if step.kind == "fix" and trials[-1] and len(trials) < MOST_GROUPS:
            trials.append(0)
            failures.append(0)
        elif step.run and not step.subsystem:
            trials[-1] += 1
            failures[-1] += step.kind == "fail"
    if not trials[-1]:
        del trials[-1], failures[-1]
    if len(trials) < 2:
        return lacking("crow-discrete", "It needs runs both before and after a verified fix.")
    confidence = found.campaign.confidence
    return calculated("crow-discrete", trials=trials, failures=failures, confidence=confidence)
