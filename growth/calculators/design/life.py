"""The calculators for life data."""

import math
from dataclasses import replace

from growth.calculators.calculator import Answer, Calculator
from growth.calculators.common import LEVEL, LEVEL_SHOWN, SIDES, level_of
from growth.calculators.design.life_pictures import probability_plot, risk_plot
from growth.calculators.design.life_terms import Life, Risk
from growth.calculators.fields import Amount, InputError, Values
from growth.calculators.lists import Many
from growth.calculators.outputs import Listing, Output, chance
from growth.drawing.plots import Picture
from growth.methods import mission_risk, weibayes, weibull
from growth.methods.limits import tail
from growth.methods.weibull import Fit

MOST_LIVES = 200_000
MOST_AGES = 1_000
FEW_FAILURES = 10
STEEP = 20
B_LIVES = {"B0.1": 0.001, "B1": 0.01, "B10": 0.1, "B50": 0.5}

FAILURES = Many(
    "failures",
    "The age of each unit when it failed, in any order.",
    each=Life("time", ""),
    most=MOST_LIVES,
    required=False,
)
SUSPENSIONS = replace(FAILURES, name="suspensions", help="The age of each unit that has not.")
SHAPE = Amount("beta", "The shape, known from similar hardware.", least=0.05, most=10_000)
CONFIDENCE = replace(LEVEL, least=0.5)
MISSION = Life("mission", "The length of the next mission, for its risk.", required=False)
AGES = Many(
    "ages",
    "The present age of each unit that flies on it. If none is given, one new unit.",
    each=Life("age", "", zero=True),
    most=MOST_AGES,
    required=False,
)


def fit_of(values: Values) -> Fit:
    lives = values["failures"] or [], values["suspensions"] or []
    beyond = tail(values["confidence"], values["sides"])
    if values["beta"] is None:
        return weibull.fit(*lives, beyond)
    return weibayes.fit(*lives, values["beta"], beyond)


def answer_of(fit: Fit, values: Values) -> Answer:
    assumed = values["beta"] is not None
    *b_lives, eta = _lives(fit, [*(-math.log1p(-share) for share in B_LIVES.values()), 1])
    lives = dict(zip(B_LIVES, b_lives, strict=True))
    least_shape, most_shape = fit.calibrated_shape()
    answer = {
        "method": "weibayes" if assumed else "weibull",
        "failures": fit.failures,
        "suspensions": len(values["suspensions"] or ()),
        "beta": fit.beta,
        "beta_lower": None if assumed else float(fit.betas.min()),
        "beta_upper": None if assumed else float(fit.betas.max()),
        "beta_calibrated_lower": least_shape,
        "beta_calibrated_upper": most_shape,
        **_named("eta", eta),
        **_named("b10", lives["B10"]),
        "lives": [
            *({"name": name, "share": B_LIVES[name], **life} for name, life in lives.items()),
            {"name": "Eta (B63.2)", "share": -math.expm1(-1), **eta},
        ],
        "bounds": "chi-square" if assumed else "likelihood ratio",
        "calibrated_bounds": "chi-square" if assumed else "conditional method",
        **level_of(values),
        **_risks(fit, values),
    }
    cautions = _cautions(fit, values, answer)
    return answer | {"cautions": [{"text": text} for text in cautions]}


def _lives(fit: Fit, hazards: list[float]) -> list[Answer]:
    return [
        fit.life(hazard) | {"calibrated_lower": life["lower"], "calibrated_upper": life["upper"]}
        for hazard, life in zip(hazards, fit.calibrated_lives(hazards), strict=True)
    ]


def _named(name: str, life: Answer) -> Answer:
    return {name if key == "life" else f"{name}_{key}": value for key, value in life.items()}


def _risks(fit: Fit, values: Values) -> Answer:
    mission, ages = values["mission"], values["ages"] or [0.0]
    if mission is None:
        if values["ages"]:
            raise InputError("mission", "is required when ages are given")
        return {"mission": None, "units": [], "together": None}
    *alone, together = mission_risk.calibrated_risks(fit, [*([age] for age in ages), ages], mission)
    return {
        "mission": mission,
        "units": [{"age": age, **risk} for age, risk in zip(ages, alone, strict=True)],
        "together": together,
    }


def _cautions(fit: Fit, values: Values, answer: Answer) -> list[str]:
    fitted = values["beta"] is None
    longest = max([*(values["failures"] or ()), *(values["suspensions"] or ())])
    ends = [unit["age"] + answer["mission"] for unit in answer["units"]]
    cautions = {
        "Nothing has failed, so there is no best estimate. The figures given as estimates take "
        "a failure as imminent, which makes them 63.2% one-sided limits.": not fit.failures,
        "The shape is assumed. The limits do not allow for its being wrong.": not fitted,
        f"With fewer than {FEW_FAILURES} failures the fitted shape tends to be too steep, which "
        "flatters early life. The calibrated limits allow for that; the estimates and "
        "likelihood-ratio limits do not. Compare with an assumed shape.": (
            fitted and fit.failures < FEW_FAILURES
        ),
        "So steep a shape is rare. Check for rounded ages, or failures found at one inspection.": (
            fitted and fit.beta > STEEP
        ),
        "B10 lies beyond the longest time in the data: it is an extrapolation.": (
            answer["b10"] > longest
        ),
        "The mission takes a unit beyond the longest time in the data.": (
            max(ends, default=0) > longest
        ),
    }
    return [text for text, applies in cautions.items() if applies]


def _plots(values: Values, answer: Answer) -> list[Picture]:
    fit = fit_of(values)
    risks = [risk_plot(fit, values)] if values["mission"] else []
    return [probability_plot(fit, values, answer), *risks]


def _steps(values: Values) -> int:
    lives = len(values["failures"] or ()) + len(values["suspensions"] or ())
    return 10 + lives // 50 + len(values["ages"] or ())


FIT_SHOWN = (
    Output("failures", "Failures"),
    Output("suspensions", "Suspensions"),
    Output("beta", "Shape, beta"),
    Output("beta_calibrated_lower", "Lower limit on the shape"),
    Output("beta_calibrated_upper", "Upper limit on the shape"),
    LEVEL_SHOWN,
    Output("calibrated_bounds", "Calibrated by", "text"),
    Listing(
        "lives",
        "The age by which a share has failed (B10: 10%)",
        (
            Output("name", "Life", "text"),
            Output("life", "Estimate"),
            Output("calibrated_lower", "Lower limit"),
            Output("calibrated_upper", "Upper limit", absent="None"),
        ),
    ),
)
_RISK_OF_ANY = Risk("together.risk", "Risk that any unit fails on the mission")
_RISK_BY_AGE = (Output("age", "Age"), Risk("risk", "Risk"))

WEIBULL = Calculator(
    name="weibull",
    title="Weibull life",
    summary="Shape, life and next-mission risk from the ages of failures and survivors.",
    fields=(
        FAILURES,
        SUSPENSIONS,
        replace(SHAPE, help="An assumed shape, for Weibayes. If blank, fitted.", required=False),
        CONFIDENCE,
        SIDES,
        MISSION,
        AGES,
    ),
    example={
        "failures": [54, 187, 216, 240, 244, 335, 361, 373, 375, 386],
        "suspensions": [500] * 10,
        "mission": 10,
        "ages": [20, 150, 300],
    },
    run=lambda values: answer_of(fit_of(values), values),
    steps=_steps,
    outputs=(
        Listing("cautions", "Cautions", (Output("text", "", "text"),)),
        *FIT_SHOWN,
        _RISK_OF_ANY,
        Risk("together.calibrated_upper", "Upper limit on that risk"),
        Listing(
            "units",
            "Each unit on the mission",
            (*_RISK_BY_AGE, Risk("calibrated_upper", "Upper limit")),
        ),
    ),
    plots=_plots,
    method="Maximum likelihood of the two-parameter Weibull, with survivors as suspensions and no "
    "correction for bias. The limits shown are calibrated by the conditional method; the JSON "
    "also has uncalibrated ones, by likelihood ratio. Failures are plotted at median ranks "
    "adjusted for suspensions. It assumes like units, like use and one failure mode.",
    story="Twenty units ran for 500 hours and ten failed (the NIST handbook’s example). Three "
    "invented units are to fly for 10 hours.",
)

WEIBAYES = replace(
    WEIBULL,
    name="weibayes",
    title="Weibayes",
    summary="Life and next-mission risk from few failures or none, given the shape.",
    fields=(FAILURES, SUSPENSIONS, SHAPE, CONFIDENCE, SIDES, MISSION, AGES),
    example={"suspensions": [420, 610, 800, 950, 1300], "beta": 2.5, "mission": 20, "ages": [90]},
    method="Eta to the power beta is the sum of every age to that power, over the r failures, or "
    "over 1 if there is none. The lower limit on life is by chi-square with 2r + 2 degrees of "
    "freedom, the upper with 2r.",
    story="Five invented bearings have run with no failure. Earlier ones wore out with shape 2.5.",
)

MISSION_RISK = Calculator(
    name="mission-risk",
    title="Next-mission risk",
    summary="The risk of each unit given its age, and of all together, from a known Weibull.",
    fields=(
        replace(SHAPE, help="The Weibull’s shape."),
        Life("eta", "Its characteristic life, by which 63.2% have failed."),
        replace(MISSION, help="The length of the next mission.", required=True),
        AGES,
    ),
    example={"beta": 3, "eta": 40_000, "mission": 520, "ages": [800, 1900, 6500]},
    run=lambda values: _risks(mission_risk.known(values["beta"], values["eta"]), values),
    steps=lambda values: 1 + len(values["ages"] or ()),
    outputs=(
        _RISK_OF_ANY,
        chance("together.reliability", "Chance that none does"),
        Listing("units", "Each unit on the mission", _RISK_BY_AGE),
    ),
    plots=lambda values, _: [risk_plot(mission_risk.known(values["beta"], values["eta"]), values)],
    method="1 − R(age + mission) / R(age) for each unit. All are needed, and they fail "
    "independently. For limits, give the data to the Weibull calculator.",
    story="Three invented pumps of different ages are to run together for 520 seconds.",
)

CALCULATORS: tuple[Calculator, ...] = (WEIBULL, WEIBAYES, MISSION_RISK)
