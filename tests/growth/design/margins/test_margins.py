import math
import random

import pytest
from scipy import integrate, stats

from growth.calculators.registry import InputError, calculate
from growth.methods import interference
from tests.growth.status.desk import API, Desk
from tests.world import api, browser


def interfere(stress, strength):
    return calculate("stress-strength", {"stress": stress, "strength": strength})


@pytest.mark.parametrize("ratio", [1e-3, 0.5, 1, 3, 1e4])
def test_weibulls_of_one_shape_agree_with_their_closed_form(ratio):
    pair = ({"distribution": "weibull", "beta": 3, "eta": eta} for eta in (2, 2 * ratio))
    answer = interfere(*pair)
    assert answer["unreliability"] == pytest.approx(1 / (1 + ratio**3), rel=1e-5, abs=0)
    assert answer["reliability"] == pytest.approx(1 / (1 + ratio**-3), rel=1e-5, abs=0)


@pytest.mark.parametrize("sds", [(0.1, 0.1), (1e-4, 2), (2, 1e-4), (0.03, 0.04)])
def test_lognormals_agree_with_their_closed_form_however_unlike(sds):
    pair = ({"distribution": "lognormal", "log_mean": m, "log_sd": sds[m]} for m in (0, 1))
    assert interfere(*pair)["margin"] == pytest.approx(1 / math.hypot(*sds), rel=1e-5)


def as_in_scipy(given):
    spread = interference.with_moments(*given.values())
    law = {
        "normal": lambda: stats.norm(spread.mean, spread.sd),
        "lognormal": lambda: stats.lognorm(spread.log_sd, scale=math.exp(spread.log_mean)),
        "weibull": lambda: stats.weibull_min(spread.beta, scale=spread.eta),
    }[given["distribution"]]()
    assert [law.mean(), law.std()] == pytest.approx([given["mean"], given["sd"]])
    return law


@pytest.mark.parametrize(
    "shapes", [("normal", "weibull"), ("lognormal", "normal"), ("weibull", "lognormal")]
)
def test_mixed_shapes_agree_with_quadrature(shapes):
    chance = random.Random(shapes[0])
    given = [
        {"distribution": shape, "mean": mean, "sd": chance.uniform(5, 20)}
        for shape, mean in zip(shapes, (100, 160), strict=True)
    ]
    stress, strength = map(as_in_scipy, given)
    risk = integrate.fixed_quad(lambda x: stress.pdf(x) * strength.cdf(x), 0, 400, n=400)[0]
    assert interfere(*given)["unreliability"] == pytest.approx(risk, rel=1e-5)


@pytest.mark.parametrize(
    ("stress", "field"),
    [
        ({"mean": 1}, "stress"),
        ({"mean": 1, "sd": 0}, "stress.sd"),
        ({"mean": 1, "sd": 1, "beta": 2}, "stress"),
        ({"distribution": "lognormal", "mean": -1, "sd": 1}, "stress.mean"),
        ({"distribution": "weibull", "mean": 1, "sd": 1e-9}, "stress.sd"),
    ],
)
def test_a_stress_that_cannot_be_is_refused(stress, field):
    with pytest.raises(InputError) as refusal:
        interfere(stress, {"mean": 5, "sd": 1})
    assert refusal.value.field == field


def test_the_demonstrated_margin_holds_as_often_as_its_confidence_says():
    samples = stats.norm(-40, 5).rvs((600, 6), random_state=11)
    cold = {"boundary": -25, "samples": 6, "fails": "above", "confidence": 0.8}
    given = [{"mean": float(s.mean()), "sd": float(s.std(ddof=1)), **cold} for s in samples]
    held = sum(answer["demonstrated"] <= 3 for answer in calculate("safety-margin", given))
    assert stats.binom.ppf(0.001, 600, 0.8) < held < stats.binom.ppf(0.999, 600, 0.8)


def test_a_margin_from_filing_to_the_status_and_retirement(world):
    desk, client, url = Desk(world), api(world.engineer), f"{API}margins/"
    # The manual's example 10.
    body = {"name": "Melts", "source": "Oven.", "strength_mean": 112.7, "strength_sd": 16}
    tested = body | {"boundary": 50, "samples": 10, "required": 2.6}
    assert desk.api.post(url, tested).status_code == 403
    for wrong, field in (
        (body, "stress_mean"),
        (body | {"boundary": 50}, "samples"),
        (tested | {"samples": 1}, "samples"),
        (tested | {"strength_sd": 0}, "strength_sd"),
        (tested | {"strength_distribution": "weibull"}, "boundary"),
        (tested | {"stress_mean": 3, "stress_sd": -1}, "stress_sd"),
    ):
        assert list(client.post(url, wrong).json()["errors"]) == [field]
    made = client.post(url, tested | {"stress_mean": 28.7, "stress_sd": 12}).json()
    assert made["interference"]["margin"] == pytest.approx(4.2) and made["short"]

    def cautions():
        return [each["text"] for each in desk.status()["cautions"] if "margin" in each["kind"]]

    assert cautions() == ["Its safety margin is 2.59, where 2.6 is required."]
    page = browser(world.viewer).get(f"/projects/LV/margins/{made['id']}/").text
    assert "Not demonstrated" in page and page.count("data:image/svg+xml") == 2
    url += f"{made['id']}/"
    for less in ({"required": 2}, {"confidence": 0.5}, {"retired": True}):
        assert "reason" in client.patch(url, less, HTTP_IF_MATCH='"1"').json()["errors"]
    client.patch(url, {"retired": True, "reason": "Redesigned."}, HTTP_IF_MATCH='"1"')
    assert cautions() == []
    assert client.patch(url, {"name": "Sags"}, HTTP_IF_MATCH='"1"').status_code == 412
