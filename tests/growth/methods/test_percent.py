import math
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from growth.methods.percent import meets, percent, stated_percent


@pytest.mark.parametrize(
    "value, goal, text",
    [
        (0, None, "0.00%"),
        (1e-300, None, "< 0.01%"),
        (0.7199999999999999, None, "72.00%"),
        (0.7199999999999999, 0.72, "72.00%"),
        (2 / 3, None, "66.67%"),
        (0.99662, None, "99.66%"),
        (0.9997, None, "99.970%"),
        (0.9999987, None, "99.99987%"),
        (1 - 1e-12, None, "> 99.9999999%"),
        (math.nextafter(1, 0), 1, "> 99.9999999%"),
        (1, 0.9, "100%"),
        (0.989999, None, "99.00%"),
        (0.989999, 0.99, "98.99%"),
        (0.950041, 0.95004, "95.004%"),
        (0.99999999998, 0.99999999999, "99.9999999980%"),
    ],
)
def test_percent(value, goal, text):
    assert percent(value, goal=goal) == text


@pytest.mark.parametrize(
    "value, goal, met",
    [
        (0.7199999999999999, 0.72, True),
        (0.72 - 1e-10, 0.72, False),
        (1 - 2e-13, 1 - 1e-13, False),
        (math.nextafter(1, 0), 1, False),
        (1, 1, True),
        (0, 1e-300, False),
    ],
)
def test_meets_forgives_only_noise(value, goal, met):
    assert meets(value, goal) is met


@settings(derandomize=True, deadline=None, database=None, max_examples=400)
@given(
    st.floats(0.001, 0.999) | st.integers(1, 15).map(lambda nines: 1 - 10.0**-nines),
    st.floats(-1, 1),
    st.integers(1, 17),
)
def test_the_text_falls_on_the_same_side_of_the_goal_as_the_verdict(goal, offset, closeness):
    value = min(max(goal + offset * 10.0**-closeness, 0.001), math.nextafter(1, 0))
    shown = Decimal(percent(value, goal=goal).strip(">% "))
    assert shown < 100
    assert (shown >= Decimal(repr(goal)) * 100) == meets(value, goal)
    assert float(shown) == pytest.approx(value * 100, abs=0.0101)


@pytest.mark.parametrize(
    "value, text",
    [(0.995, "99.5%"), (0.9, "90%"), (0.07, "7%"), (1, "100%"), (0, "0%"), (1e-9, "0.0000001%")],
)
def test_a_stated_value_is_shown_as_typed(value, text):
    assert stated_percent(value) == text
