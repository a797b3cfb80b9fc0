"""The Crow-AMSAA calculators."""

from itertools import accumulate, pairwise

from growth.calculators.calculator import Answer, Calculator
from growth.calculators.common import LEVEL, LEVEL_SHOWN, SIDES, level_of
from growth.calculators.fields import Amount, Choice, Count, InputError, Name, Probability, Values
from growth.calculators.lifetimes import (
    END,
    EXAMPLE,
    MOST_FAILURES,
    STORY,
    TIMES,
    clock_of,
    end_of,
    power_law,
    rate_of,
    steps_of,
)
from growth.calculators.lists import ByName, Many, Rows, Times
from growth.calculators.outputs import Output, chance
from growth.drawing.plots import Axis, Picture, Plot, Series, Span, Spans
from growth.methods import crow, grouped

MOST_GROUPS = 500
_FAILURES = Many("failures", "Failures in each.", each=Count("", "", most=10**9), most=MOST_GROUPS)
_SHAPE = (Output("beta", "Shape β (below 1 is growth)"), Output("lambda", "Scale λ"))
_MTBF = (
    Output("mtbf", "Instantaneous MTBF at the end"),
    LEVEL_SHOWN,
    Output("lower", "Lower limit", absent="None"),
    Output("upper", "Upper limit", absent="None"),
)
_P_VALUE = "p-value of the fit (below 0.1 is poor)"
_CHI_SQUARE = (
    Output("chi_square", "Chi-square", absent="A test of fit needs three groups"),
    Output("p_value", _P_VALUE),
    Output(
        "fit_is_rough",
        "Caution",
        words={True: "A group expects under five failures, so the test is rough", False: ""},
    ),
)


def _crow_amsaa(values: Values) -> Answer:
    level = values["confidence"], values["sides"]
    return crow.crow_amsaa(values["times"], end_of(values), *level) | level_of(values)


CROW_AMSAA = Calculator(
    name="crow-amsaa",
    title="Crow-AMSAA",
    summary="Reliability growth from failure times, with exact limits and a test of fit.",
    fields=(TIMES, END, LEVEL, SIDES),
    example={**EXAMPLE, "confidence": 0.9, "sides": 2},
    run=_crow_amsaa,
    steps=lambda values: 20 + steps_of(values),
    outputs=(
        *_MTBF,
        Output("terminated", "Ended by", words={"time": "Time", "failure": "The last failure"}),
        *_SHAPE,
        Output("beta_lower", "Lower limit of β"),
        Output("beta_upper", "Upper limit of β"),
        Output("cramer_von_mises", "Cramér-von Mises", absent="It needs one more failure"),
        Output("p_value", _P_VALUE),
    ),
    plots=lambda values, answer: [power_law(values, answer, 1 - answer["beta"], "Crow-AMSAA fit")],
    method="Failures are a Poisson process with λ t^β expected by time t, and fixes go in as the "
    "test runs. β is n over the sum of ln(T / t), uncorrected; the test of fit corrects its bias.",
    story=STORY,
)


def _one_each(values: Values, other: str) -> None:
    if len(values["failures"]) != len(values[other]):
        raise InputError(
            "failures", f"must hold one count for each of the {other.replace('_', ' ')}"
        )


def _grouped(values: Values) -> Answer:
    _one_each(values, "interval_ends")
    level = values["confidence"], values["sides"]
    answer = grouped.crow_grouped(values["interval_ends"], values["failures"], *level)
    return answer | level_of(values)


def _grouped_plots(values: Values, answer: Answer) -> list[Picture]:
    edges = [0, *values["interval_ends"]]
    spans = list(pairwise(edges))

    def rates(counts: list[float]) -> list[float]:
        return [count / (end - start) for count, (start, end) in zip(counts, spans, strict=True)]

    series = [
        Series("Observed", edges, rates(values["failures"]), "bars"),
        Series("Fitted", [sum(span) / 2 for span in spans], rates(answer["expected"]), "dashed"),
    ]
    up = Axis(rate_of(values))
    return [Plot("Failure rate in each interval", Axis(clock_of(values)), up, series)]


CROW_GROUPED = Calculator(
    name="crow-grouped",
    title="Crow-AMSAA, grouped",
    summary="Reliability growth when failures are known only by the interval in which they fell.",
    fields=(
        Times(
            "interval_ends",
            "The end of each interval, since the start of the test.",
            each=Amount("", ""),
            most=MOST_GROUPS,
            ties=False,
        ),
        _FAILURES,
        LEVEL,
        SIDES,
    ),
    example={"interval_ends": [100, 200, 400, 700, 1000], "failures": [14, 7, 9, 10, 6]},
    run=_grouped,
    steps=lambda values: 200,
    outputs=(
        *_MTBF,
        Output("last_interval_mtbf", "Mean MTBF of the last interval"),
        *_SHAPE,
        *_CHI_SQUARE,
    ),
    plots=_grouped_plots,
    method="Maximum likelihood on Poisson counts. Grouped data has no exact limits, so these are "
    "likelihood-ratio limits.",
    story="Invented failures, counted at five inspections.",
)


def _discrete(values: Values) -> Answer:
    _one_each(values, "trials")
    for place, (trials, failures) in enumerate(
        zip(values["trials"], values["failures"], strict=True)
    ):
        if failures > trials:
            raise InputError(f"failures[{place}]", f"must not be more than its {trials:,} trials")
    level = values["confidence"], values["sides"]
    return grouped.crow_discrete(values["trials"], values["failures"], *level) | level_of(values)


def _discrete_plots(values: Values, answer: Answer) -> list[Picture]:
    ends = list(accumulate(values["trials"]))
    ratios = [1 - f / n for n, f in zip(values["trials"], values["failures"], strict=True)]
    series = [
        Series("Observed", ends, ratios, "dots"),
        Series("Fitted", ends, answer["reliabilities"]),
    ]
    across, up = Axis("Trials so far", "count"), Axis("Reliability", "percent")
    return [Plot("Reliability of each configuration", across, up, series)]


CROW_DISCRETE = Calculator(
    name="crow-discrete",
    title="Crow-AMSAA, one-shot",
    summary="Reliability growth from the trials and failures of successive configurations.",
    fields=(
        Many(
            "trials",
            "Trials of each configuration, oldest first. Not cumulative.",
            each=Count("", "", least=1, most=10**6),
            most=MOST_GROUPS,
        ),
        _FAILURES,
        LEVEL,
        SIDES,
    ),
    example={"trials": [10, 15, 20, 25], "failures": [5, 3, 3, 2]},
    run=_discrete,
    steps=lambda values: 300,
    outputs=(
        chance("reliability", "Reliability of the last configuration"),
        LEVEL_SHOWN,
        chance("lower", "Lower limit"),
        chance("upper", "Upper limit"),
        *_SHAPE,
        *_CHI_SQUARE,
    ),
    plots=_discrete_plots,
    method="λ T^β failures are expected in the first T trials, and each configuration's count is "
    "binomial. The limits are likelihood-ratio limits.",
    story="Four invented configurations, each with fewer failures than the last.",
)


def _extended(values: Values) -> Answer:
    failures, fixes = (
        [crow.Seen(**row) for row in values["failures"]],
        values["effectiveness"] or {},
    )
    end_of(values, max(seen.time for seen in failures))
    kinds: dict[str, str] = {}
    for place, seen in enumerate(failures):
        if kinds.setdefault(seen.mode, seen.kind) != seen.kind:
            message = f"must be {kinds[seen.mode]}, as it was earlier for {seen.mode!r}"
            raise InputError(f"failures[{place}].kind", message)
        if seen.kind == "BD" and seen.mode not in fixes:
            raise InputError("effectiveness", f"must give a value for the BD mode {seen.mode!r}")
    for mode in fixes:
        if mode not in kinds:
            raise InputError("effectiveness", f"names {mode!r}, which is the mode of no failure")
    return crow.crow_extended(sorted(failures), values["end"], fixes)


def _extended_plots(values: Values, answer: Answer) -> list[Picture]:
    names = {"demonstrated": "Demonstrated", "projected": "Projected"}
    names["growth_potential"] = "Growth potential"
    rows = [
        Span(label, 0, answer[f"{name}_mtbf"])
        for name, label in names.items()
        if answer[f"{name}_mtbf"]
    ]
    return [Spans("MTBF before and after the delayed fixes", Axis("MTBF"), rows)]


_MODE = Name("mode", "Names the failure mode.")
_EXAMPLE = (
    "25 seal BC, 60 relay BD, 95 pump BD, 140 lamp A, 175 valve BC, "
    "220 relay BD, 260 fan BD, 300 lamp A, 345 cable BC, 380 pump BD"
)
_CAUTIONS = {
    "one_delayed_mode": "A projection needs two delayed modes, to allow for those not yet seen",
    "removes_too_much": "No projection: the fixes would remove more than the whole present rate",
    "below_the_unfixed": "Optimistic: it leaves a lower rate than the unfixed failures alone gave",
}

CROW_EXTENDED = Calculator(
    name="crow-extended",
    title="Crow extended projection",
    summary="The MTBF to expect once the delayed fixes are in.",
    fields=(
        Rows(
            "failures",
            "Every failure of the test.",
            members=(
                Amount("time", "Since the start of the test."),
                _MODE,
                Choice(
                    "kind",
                    "A: no fix. BC: fixed during the test. BD: the fix is delayed.",
                    options=("A", "BC", "BD"),
                ),
            ),
            most=MOST_FAILURES,
        ),
        Amount("end", "When the test ended."),
        ByName(
            "effectiveness",
            "For each BD mode, the share of its failure rate that its fix removes.",
            key=_MODE,
            each=Probability("effectiveness", "Of its fix."),
            most=MOST_FAILURES,
            required=False,
        ),
    ),
    example={
        "failures": [
            {"time": int(time), "mode": mode, "kind": kind}
            for time, mode, kind in map(str.split, _EXAMPLE.split(","))
        ],
        "end": 400,
        "effectiveness": {"relay": 0.7, "pump": 0.6, "fan": 0.8},
    },
    run=_extended,
    steps=lambda values: 1 + len(values["failures"]) // 20,
    outputs=(
        Output("demonstrated_mtbf", "Demonstrated MTBF"),
        Output("projected_mtbf", "Projected MTBF", absent="None"),
        Output("caution", "Caution", words=_CAUTIONS),
        Output("growth_potential_mtbf", "Growth potential", absent="None"),
        Output("delayed_modes", "Modes with a delayed fix"),
        Output("mean_effectiveness", "Their mean effectiveness"),
    ),
    plots=_extended_plots,
    method="The demonstrated rate, less what the delayed fixes remove, plus an allowance for BD "
    "modes not yet seen. Each β is corrected for bias; with no BC mode the rate is constant.",
    story="Ten invented failures, with three fixes kept for after the test.",
)
