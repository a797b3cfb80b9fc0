"""Values for failures at 3, 5 and 9 are those of calibrated-three-failures in life_cases.jsonl."""

import json
import math

import numpy as np
import pytest

from benchmarks import weibull_coverage
from growth.calculators.design.life import WEIBULL
from growth.calculators.fields import read_object
from growth.calculators.registry import calculate
from tests.world import browser

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")


@pytest.mark.parametrize("plan", [weibull_coverage.THREE, weibull_coverage.TIMED])
def test_limits_hold_as_often_as_they_say(plan):
    """One share of 300 samples has a standard error of 0.017."""
    by_likelihood_ratio, calibrated = weibull_coverage.coverage(plan, 0.9, 300)
    assert by_likelihood_ratio.min() < 0.85 < calibrated.min()
    assert 0.88 <= calibrated.mean() <= 0.96


@pytest.mark.parametrize(("confidence", "sides"), [(0.8, 1), (0.9, 2), (0.999, 1)])
def test_the_shape_of_two_failures_has_limits_in_closed_form(confidence, sides):
    """The shape times the log of their ratio is half-logistic."""
    fit = calculate("weibull", {"failures": [1, math.e], "confidence": confidence, "sides": sides})
    tail = (1 - confidence) / sides
    limits = fit["beta_calibrated_lower"], fit["beta_calibrated_upper"]
    exact = 2 * math.atanh(tail), max(2 * math.atanh(1 - tail), fit["beta"])
    assert limits == pytest.approx(exact, rel=5e-3)


@pytest.mark.parametrize("confidence", [0.5, 0.999999])
@pytest.mark.parametrize(
    ("failures", "suspensions"),
    [([10], [100, 200]), ([3, 5], []), ([1000, 1000.01, 1000.02], [1]), ([1e-9, 1, 2], [1e9])],
)
def test_limits_enclose_their_estimates(failures, suspensions, confidence):
    given = {"failures": failures, "suspensions": suspensions, "confidence": confidence}
    fit = calculate("weibull", given | {"mission": 1, "ages": [0, 1e6]})
    json.dumps(fit, allow_nan=False)
    assert fit["beta_calibrated_lower"] <= fit["beta"] <= fit["beta_calibrated_upper"]
    for each in (*fit["lives"], *fit["units"], fit["together"]):
        estimate = each.get("life", each.get("risk"))
        assert each["calibrated_lower"] <= estimate <= (each["calibrated_upper"] or math.inf)


def test_weibayes_keeps_its_limits():
    fit = calculate("weibayes", {"failures": [100], "suspensions": [300], "beta": 2, "mission": 9})
    for each in (*fit["lives"], fit["together"]):
        assert (each["calibrated_lower"], each["calibrated_upper"]) == (
            each["lower"],
            each["upper"],
        )


def test_the_plot_draws_the_calibrated_limits():
    given = {"failures": [3, 5, 9]}
    (plot,) = WEIBULL.plots(read_object(WEIBULL.fields, given, ""), calculate("weibull", given))
    lower = plot.series[1]
    assert np.interp(0.1, lower.y, lower.x) == pytest.approx(0.18533, rel=0.01)


def test_pages_show_only_the_calibrated_limits(world, pumps):
    for serial, hours in (("A", 3), ("B", 5), ("C", 9)):
        pumps.run(serial, 1, hours, "fail")
    pumps["NEW"]
    life = pumps.life(mission=1, flying="NEW")
    risk = life["by"]["NEW"]["next_mission"]
    calibrated, released = (f"{100 * risk[key]:#.3g}%" for key in ("calibrated_upper", "upper"))
    url = f"/projects/LV/life/items/{pumps.item.pk}/"
    for path in (url, f"{url}calculator/"):
        page = browser(world.viewer).get(path, {"mission": 1, "flying": "NEW"}).text
        page = page.partition("b10_lower")[0]  # The calculator's page ends with the whole JSON.
        assert "0.1853" in page and f"{life['fit']['b10_lower']:.4g}" not in page
        assert page.count(calibrated) == 2 and released not in page
        # By likelihood ratio the shape would be above 1.
        assert "Above 1" not in page
