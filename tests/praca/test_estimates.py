import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from praca.estimates import Estimate


@pytest.mark.parametrize(
    "given_as, low, high",
    [
        (1, 1, 1),
        ([0.7, 0.9], 0.7, 0.9),
        (" 0.9 ", 0.9, 0.9),
        (".5", 0.5, 0.5),
        ("0,9", 0.9, 0.9),
        ("99.9 %", 0.999, 0.999),
        ("1e-3", 0.001, 0.001),
        ("1e-3-0.5", 0.001, 0.5),
        ("0.7 to 0.9", 0.7, 0.9),
        ("0.7..0.9", 0.7, 0.9),
        ("0.7–0.9", 0.7, 0.9),
        ("70 to 90%", 0.7, 0.9),
        ("70%-90%", 0.7, 0.9),
        ("[0.7, 0.9]", 0.7, 0.9),
    ],
)
def test_ways_to_give_an_estimate(given_as, low, high):
    assert Estimate.of(given_as) == Estimate(low, high)


@pytest.mark.parametrize(
    "bad, words",
    [
        *[(bad, "between 0 and 1") for bad in (90, -0.1, math.nan, 10**400, "90", "1e999")],
        *[(bad, "low end") for bad in ([0.9, 0.7], "0.9 to 0.7")],
        *[(bad, "must be a number") for bad in (True, None, [], [0.5], [0, 0.5, 1], [0, "1"])],
        *[(bad, "must be a number") for bad in ("", "high", "nan", "0.5 to", "0." + "1" * 100)],
    ],
)
def test_refusals_say_what_is_wanted(bad, words):
    with pytest.raises(ValueError, match=words):
        Estimate.of(bad)


def test_nominal_is_the_midpoint():
    assert Estimate(0.25, 0.75).nominal == 0.5
    assert Estimate(0.25, 0.75).is_range
    assert not Estimate(0.5, 0.5).is_range


def test_comparisons_go_end_by_end():
    wide, narrow = Estimate(0.1, 0.9), Estimate(0.4, 0.5)
    assert wide.exceeds(narrow) and narrow.exceeds(wide)
    assert not wide.exceeds(wide)
    assert wide.at_least(narrow) == Estimate(0.4, 0.9)
    assert wide.at_least(None) == wide


@settings(derandomize=True, deadline=None, database=None)
@given(st.floats(0, 1), st.floats(0, 1))
def test_text_and_json_read_back_unchanged(one, other):
    estimate = Estimate(*sorted([one, other]))
    assert Estimate.of(str(estimate)) == estimate
    assert Estimate.of(estimate.as_json()) == estimate
