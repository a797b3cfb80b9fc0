import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from growth.methods.binomial import lower_bound


@pytest.mark.parametrize(
    "trials, failures, confidence, printed",
    [
        (2, 0, 0.5, 0.707),  # Safie, Reliability Engineering, zero-failure table
        (9, 0, 0.5, 0.926),
        (10, 1, 0.9, 0.663),  # NASA RAM training manual, chapter 6
    ],
)
def test_published_bounds(trials, failures, confidence, printed):
    assert lower_bound(trials, failures, confidence) == pytest.approx(printed, abs=0.0005)


@settings(derandomize=True, deadline=None, database=None)
@given(st.integers(1, 100), st.integers(0, 30), st.floats(0.5, 0.999))
def test_at_the_bound_so_few_failures_are_just_as_unlikely_as_stated(passes, failures, confidence):
    trials = passes + failures
    bound = lower_bound(trials, failures, confidence)
    terms = (
        math.comb(trials, k) * (1 - bound) ** k * bound ** (trials - k) for k in range(failures + 1)
    )
    assert sum(terms) == pytest.approx(1 - confidence)


def test_edges():
    assert lower_bound(0, 0, 0.9) is None
    assert lower_bound(3, 3, 0.9) == 0
    assert lower_bound(10**18, 0, 0.9) < 1


@pytest.mark.parametrize("arguments", [(3, 4, 0.9), (3, -1, 0.9), (3, 0, 1), (3, 0, math.nan)])
def test_impossible_input_is_refused(arguments):
    with pytest.raises(ValueError):
        lower_bound(*arguments)
