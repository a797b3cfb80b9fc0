import json
import math
import random
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import stats

from growth.calculators.design.life_terms import risk_text
from growth.calculators.registry import InputError, calculate
from growth.drawing.plots import Axis, Plot, Series
from growth.methods.median_ranks import median_ranks

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")


def weibull(failures, suspensions=(), **more):
    return calculate("weibull", {"failures": failures, "suspensions": list(suspensions), **more})


@pytest.mark.parametrize("unit", [1, 1e-12, 1e18])
def test_five_failures_among_twenty_thousand_in_any_unit(unit):
    """The expected values maximise SciPy's Weibull likelihood with a general optimiser."""
    fit = weibull([unit * time for time in (2, 3, 5, 7, 7.5)], [8 * unit] * 20_000)
    assert (fit["beta"], fit["eta"] / unit) == pytest.approx((1.647437, 1229.095), rel=1e-5)
    assert "extrapolation" in str(fit["cautions"])


@pytest.mark.parametrize("shape", [0.2, 1, 4, 300])
def test_no_nearby_weibull_is_more_likely_and_the_limits_enclose_it(shape):
    chance = random.Random(shape)
    for _ in range(4):
        pairs = [[chance.weibullvariate(50, shape) for _ in "ab"] for _ in range(25)]
        failures = [life for life, end in pairs if life <= end]
        suspensions = [end for life, end in pairs if life > end]
        fit = weibull(failures, suspensions, mission=0.1, ages=[0, 45])
        betas = fit["beta"] * np.array([[1], [1.001], [0.999], [1], [1]])
        etas = fit["eta"] * np.array([[1], [1], [1], [1.001], [0.999]]) ** (1 / shape)
        likely = stats.weibull_min.logpdf(failures, betas, scale=etas).sum(1)
        likely += stats.weibull_min.logsf(suspensions, betas, scale=etas).sum(1)
        assert likely.argmax() == 0
        assert all(each["lower"] < each["life"] < each["upper"] for each in fit["lives"])
        risks = fit["together"]
        assert risks["lower"] < risks["risk"] < risks["upper"]
        assert risks["upper"] <= sum(unit["upper"] for unit in fit["units"]) * (1 + 1e-9)


def test_two_sided_limits_are_the_one_sided_ones_with_half_the_tail():
    one, two = weibull([3, 5, 9], confidence=0.95), weibull([3, 5, 9], sides=2)
    assert one["b10_lower"] == pytest.approx(two["b10_lower"])
    assert (one["limits"], two["limits"]) == ("95% one-sided", "90% two-sided")


@pytest.mark.parametrize(
    ("failures", "suspensions", "cause"),
    [
        ([7, 7, 7], [3, 7], "all the failures are tied"),
        ([900], [200], "the only failure is the longest time"),
        ([0.3, 0.1 + 0.2], [], "more than rounding"),
        ([], [200], "at least one failure"),
        ([0, 5], [], "zero time"),
        ([1, 5], [-1], "negative time"),
        ([1e-100], [1e100] * 50, "beyond any number"),
    ],
)
def test_data_with_no_estimate_is_told_why(failures, suspensions, cause):
    with pytest.raises(InputError, match=cause):
        weibull(failures, suspensions)


def test_weibayes_with_no_failure_gives_only_limits_and_says_so():
    fit = calculate("weibull", {"suspensions": [1e18] * 4, "beta": 400, "mission": 1})
    assert fit["eta"] == pytest.approx(1e18 * 4 ** (1 / 400))
    assert fit["eta_upper"] is fit["together"]["lower"] is None
    assert "63.2%" in fit["cautions"][0]["text"]
    json.dumps(fit, allow_nan=False)


def test_a_short_mission_late_in_life_keeps_its_digits():
    given = {"beta": 2, "eta": 1e9, "mission": 1e-6, "ages": [1e9]}
    together = calculate("mission-risk", given)["together"]
    assert together["risk"] == pytest.approx(2e-15, rel=1e-9, abs=0)
    assert [risk_text(each) for each in (1 / 1944, 0.25, 0.99999)] == [
        *("1 in 1,940", "25.0%", "above 99.9%")
    ]


def test_suspensions_move_the_later_ranks():
    """By hand: 1, 1 + 5/4 and 2.25 + 3.75/2, among five."""
    shares = [share for _, share in median_ranks([10, 30, 50], [20, 40])]
    assert shares == pytest.approx([stats.beta.median(r, 6 - r) for r in (1, 2.25, 4.125)])


def test_a_weibull_is_straight_on_the_paper():
    axis = Axis("Share failed", "weibull")
    assert axis.place(1 - math.exp(-(3**2))) == pytest.approx(2 * math.log(3))
    plot = Plot("", Axis("Hours", "log"), axis, [Series("Fit", [1, 9], [0.005, 0.95])])
    assert {"1%", "10%", "63.2%"} <= set(ElementTree.fromstring(plot.svg()).itertext())
