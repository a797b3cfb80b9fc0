"""The calculators that take passes and failures alone: binomial limits and the forecast."""

import math
from dataclasses import asdict

from growth.calculators.calculator import Answer, Calculator
from growth.calculators.common import LEVEL, LEVEL_SHOWN, SIDES, level_of
from growth.calculators.fields import Count, InputError, Outcomes, Probability, Values
from growth.calculators.lists import Many
from growth.calculators.outputs import Listing, Output, chance
from growth.drawing.plots import Axis, Picture, Plot, Series, Span, Spans
from growth.methods import binomial, forecast

MOST_FLIGHTS = 10_000
DISCOUNTED_WARNING = (
    "The discounted limit holds far less often than its label: in simulation, a 90% limit held "
    "about 55% of the time."
)
RIVALS = {
    "forecast": "This forecast",
    "success_ratio": "Plain success ratio",
    "laplace": "Laplace: (successes + 1) / (flights + 2)",
    "jeffreys": "Jeffreys: (successes + ½) / (flights + 1)",
}


def _binomial(values: Values) -> Answer:
    trials, failures, fixes = values["trials"], values["failures"], values["fix_effectiveness"]
    if failures > trials:
        raise InputError("failures", f"must not be more than the {trials:,} trials")
    if fixes and len(fixes) > failures:
        raise InputError("fix_effectiveness", "must hold at most one value for each failure")
    level, discounted = (values["confidence"], values["sides"]), None
    if fixes:
        counted = max(failures - math.fsum(fixes), 0.0)
        discounted = {"failures": counted, **binomial.clopper_pearson(trials, counted, *level)}
    return {
        **binomial.clopper_pearson(trials, failures, *level),
        "bayes": binomial.beta_posterior(trials, failures, *level),
        "discounted": discounted,
        **level_of(values),
    }


def _binomial_plots(values: Values, answer: Answer) -> list[Picture]:
    found = {"Binomial": answer, "Beta": answer["bayes"], "Discounted": answer["discounted"]}
    rows = [
        Span(name, each["lower"], each["upper"], each.get("mean", each.get("reliability")))
        for name, each in found.items()
        if each
    ]
    return [
        Spans(f"Estimates with {answer['limits']} limits", Axis("Reliability", "percent"), rows)
    ]


BINOMIAL = Calculator(
    name="binomial",
    title="Binomial limits",
    summary="Reliability from a count of trials and failures: exact, Beta and failure-discounted.",
    fields=(
        Count("trials", "Trials made.", least=1, most=10**9),
        Count("failures", "How many of them failed.", most=10**9),
        LEVEL,
        SIDES,
        Many(
            "fix_effectiveness",
            "For each failure that was fixed: the probability that its cause is gone.",
            each=Probability("effectiveness", ""),
            most=10_000,
            required=False,
        ),
    ),
    example={"trials": 40, "failures": 3, "confidence": 0.9, "fix_effectiveness": [0.8, 0.9]},
    run=_binomial,
    outputs=(
        LEVEL_SHOWN,
        chance("reliability", "Success ratio"),
        chance("lower", "Clopper-Pearson lower limit"),
        chance("upper", "Clopper-Pearson upper limit"),
        chance("bayes.mean", "Beta mean"),
        chance("bayes.lower", "Beta lower limit"),
        chance("bayes.upper", "Beta upper limit"),
        chance("discounted.reliability", "With fixed failures discounted"),
        chance("discounted.lower", "Discounted lower limit (holds far less often than its label)"),
    ),
    plots=_binomial_plots,
    method="Trials are independent, with one chance of success. The Beta posterior starts from a "
    "uniform prior. Discounting counts a failure whose fix has effectiveness c as 1 − c of one. "
    + DISCOUNTED_WARNING,
    story="Three failures in forty trials, two of them fixed.",
)


def forecast_of(failures: list[bool], history: list[forecast.Flight | forecast.Repair]) -> Answer:
    found = forecast.forecast(history)
    scores = forecast.backtest(failures, found["reliability"]) or {}
    return {
        **found,
        "next": {name: values[-1] for name, values in found.items()},
        "backtest": [{"method": name, **score} for name, score in scores.items()],
        "parameters": asdict(forecast.Parameters()),
    }


def _forecast_plots(values: Values, answer: Answer) -> list[Picture]:
    failures, made = values["outcomes"], answer["reliability"]
    flights, ratios, passed = range(1, len(made) + 1), [], 0
    for flown, failed in enumerate(failures, 1):
        passed += not failed
        ratios.append(passed / flown)
    lost = [flight for flight, failed in zip(flights, failures, strict=False) if failed]
    series = [
        Series("Forecast", flights, made),
        Series("5th–95th percentile", flights, answer["low"], "band", answer["high"]),
        Series("Success ratio", flights[1:], ratios, "dashed"),
        Series("Failure", lost, [made[flight - 1] for flight in lost], "failures"),
    ]
    across, up = Axis("Flight", "count"), Axis("Chance of success", "percent")
    return [Plot("The forecast made before each flight", across, up, series)]


FORECAST = Calculator(
    name="forecast",
    title="Next-flight forecast",
    summary="The chance of success forecast before each flight of a history, and for the next.",
    fields=(
        Outcomes("outcomes", "Oldest first: S for a success, F for a failure.", most=MOST_FLIGHTS),
    ),
    example={"outcomes": "FSFSSSSSSFSSSSSSSSSSSSSSS"},
    run=lambda values: forecast_of(
        values["outcomes"], forecast.with_typical_fixes(values["outcomes"])
    ),
    steps=lambda values: 1 + len(values["outcomes"]) // 10,
    outputs=(
        chance("next.reliability", "Chance that the next flight succeeds"),
        chance("next.low", "5th percentile"),
        chance("next.high", "95th percentile"),
        Listing(
            "backtest",
            "Backtest: each flight forecast from those before it. Lower is better",
            (
                Output("method", "Method", words=RIVALS),
                Output("log_loss", "Mean log loss", absent="Unbounded"),
                Output("brier", "Brier score"),
            ),
        ),
    ),
    plots=_forecast_plots,
    method="A Gaussian filter on the log-odds of a systemic failure, with 1% of flights lost at "
    "random. It assumes a typical fix after each failure. It was fitted to launch vehicles.",
    story="An invented launcher with three early failures.",
)
