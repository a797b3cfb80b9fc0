"""The calculator of a prior from a heritage count."""

from growth.calculators.calculator import Answer, Calculator
from growth.calculators.fields import Count, InputError, Probability, Values
from growth.calculators.outputs import Output
from growth.drawing.plots import Axis, Picture, Span, Spans
from growth.methods import heritage
from praca.estimates import Estimate

MOST_MISSIONS = 1_000_000


def _heritage_prior(values: Values) -> Answer:
    if values["failures"] >= values["missions"]:
        raise InputError("failures", "must be fewer than the missions")
    counted = heritage.from_count(values["missions"], values["failures"])
    prior = heritage.carried_over(counted, values["new_share"])
    return {"prior": prior.as_json(), "unchanged": heritage.carried_over(counted, 0).as_json()}


def _plots(values: Values, answer: Answer) -> list[Picture]:
    ranges = {"If unchanged": answer["unchanged"], "As changed": answer["prior"]}
    rows = [Span(name, Estimate.of(r).low, Estimate.of(r).high) for name, r in ranges.items()]
    return [Spans("The prior’s range", Axis("Prior", "percent"), rows)]


HERITAGE_PRIOR = Calculator(
    name="heritage-prior",
    title="Prior from heritage",
    summary="A prior from the missions and failures of like hardware.",
    fields=(
        Count("missions", "Missions of the earlier design.", least=1, most=MOST_MISSIONS),
        Count("failures", "How many of them failed.", most=MOST_MISSIONS),
        Probability("new_share", "Share of the design, or of its use, that is new."),
    ),
    example={"missions": 30, "failures": 1, "new_share": 0.25},
    run=_heritage_prior,
    outputs=(
        Output("prior", "Prior", "estimate"),
        Output("unchanged", "If nothing were new", "estimate"),
    ),
    plots=_plots,
    method="The range runs from the one-sided 90% binomial bound to Laplace’s estimate. It is "
    f"multiplied by a new design’s prior, {heritage.NEW_DESIGN}, to the power of the new share. "
    "This is a starting point for a judgement, not data.",
    story="An engine with one failure in thirty flights, a quarter of which is redesigned.",
)
