"""Bands, checked against closed forms and plain Monte Carlo."""

import math
import tracemalloc

import numpy as np
import pytest

from growth.methods.ledger import Failure, Fix, Pass, replay
from praca.estimates import Estimate

of = Estimate.of
HALF, WIDE = of(0.5), of([0.1, 0.5])


def test_the_band_of_a_uniform_prior_is_that_uniform():
    band = replay(of([0.2, 0.6]), [], confidence=0.8).start.band
    assert band.mean == pytest.approx(0.4)
    assert band.percentiles == pytest.approx(
        {"5": 0.22, "25": 0.3, "50": 0.4, "75": 0.5, "95": 0.58}
    )
    assert (band.lower_bound, band.lower_bound_unreliability) == pytest.approx((0.28, 0.72))


def test_a_shared_draw_carries_its_quantile_through_every_pass():
    band = replay(HALF, [Pass(WIDE, draw="static fire")] * 400).final.band
    # Reliability rises with effectiveness, whose 10th percentile is 0.14.
    assert band.lower_bound_unreliability == pytest.approx(0.86**400, rel=1e-3, abs=0)


def test_a_mixed_history_agrees_with_monte_carlo():
    events = [
        Pass(WIDE, draw="a"),
        Failure("A", of([0.4, 1])),
        Failure("B", of([0, 0.2])),
        Fix("A", of([0.5, 0.9]), of([0.2, 0.6])),
        Pass(WIDE, 0.5, draw="a"),
        Pass(WIDE),
    ]
    band = replay(of([0.3, 0.8]), events).final.band

    random = np.random.default_rng(1)
    ends = [(0.3, 0.8), (0.1, 0.5), (0.4, 1), (0, 0.2), (0.5, 0.9), (0.2, 0.6), (0.1, 0.5)]
    clear, shared, first, second, cure, search, own = (random.uniform(*e, 400_000) for e in ends)
    clear = clear / (clear + (1 - clear) * (1 - shared) * (1 - search))
    clear = clear * (1 - (1 - cure) * first)
    clear = clear / (clear + (1 - clear) * (1 - shared / 2) * (1 - own))
    expected = clear * (1 - second)

    assert band.mean == pytest.approx(expected.mean(), abs=0.001)
    assert band.lower_bound == pytest.approx(np.quantile(expected, 0.1), abs=0.005)
    for level, value in band.percentiles.items():
        assert value == pytest.approx(np.percentile(expected, int(level)), abs=0.005)


def test_a_fix_uses_the_severity_drawn_for_its_failure():
    failed, fixed = replay(of(1), [Failure("A", WIDE), Fix("A", HALF)]).points
    assert failed.band.lower_bound == pytest.approx(1 - 0.46)
    assert fixed.band.lower_bound == pytest.approx(1 - 0.46 / 2)


def test_bands_start_with_the_first_range_and_can_be_thinned():
    events = [Pass(HALF), *[Pass(WIDE)] * 4]
    full, thin = replay(HALF, events), replay(HALF, events, band_at={0, 2})
    assert full.start.band is None
    assert [bool(point.band) for point in full.points] == [False, True, True, True, True]
    assert [bool(point.band) for point in thin.points] == [False, False, True, False, True]
    assert (thin.points[2], thin.final) == (full.points[2], full.final)


def test_an_unsampled_replay_gives_the_midpoint_and_no_band():
    values = replay(of([0.4, 0.6]), [Pass(WIDE)], sampled=False).final.as_json()
    assert values["reliability"] == pytest.approx(1 / 1.7)
    absent = ["mean", "percentiles", "lower_bound", "lower_bound_unreliability"]
    assert [name for name, value in values.items() if value is None] == absent


def test_a_thousand_ranges_stay_independent_in_little_memory():
    count, worst = 1000, 1e-9
    events = [Failure(str(number), of([0, worst])) for number in range(count)]
    replay(WIDE, [])  # so that the imports are not measured
    tracemalloc.start()
    try:
        band = replay(of(1), events, band_at=()).final.band
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    # So many uniform terms sum to a normal, whose 90th percentile lies 1.2816 deviations up.
    deviations = (band.lower_bound_unreliability / worst - count / 2) / math.sqrt(count / 12)
    assert deviations == pytest.approx(1.2816, abs=0.1)
    assert peak < 20e6


@pytest.mark.parametrize("confidence", [0, 1, math.nan])
def test_confidence_must_lie_between_0_and_1(confidence):
    with pytest.raises(ValueError, match="confidence"):
        replay(HALF, [], confidence=confidence)
