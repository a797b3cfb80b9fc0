"""Probabilities as text that never claims more, or less, than the figure does."""

import math
from decimal import ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal

_USUAL_PLACES = 2
_MOST_NINES = Decimal("99.9999999")
_TWO_DIGITS = Context(prec=2)


def meets(value: float, goal: float) -> bool:
    """Whether the value reaches the goal, forgiving only floating-point noise."""
    if goal >= 1 or value <= 0:
        return value >= goal
    # Scaled to the nearer end, so that a goal of many nines is not met by one nine fewer.
    noise = max(2 * math.ulp(goal), 1e-12 * min(goal, 1 - goal))
    return value >= goal - noise


def percent(value: float, *, goal: float | None = None) -> str:
    """Show a computed probability, on the same side of the goal as `meets` puts it."""
    if not 0 <= value <= 1:
        raise ValueError(f"not a probability: {value!r}")
    if value == 1:
        return "100%"
    if value == 0:
        return "0.00%"
    exact = _hundredths(value)
    target = None if goal is None else _hundredths(goal)
    goal_needs_more_nines = target is not None and _MOST_NINES < target < 100
    if exact > _MOST_NINES and not goal_needs_more_nines:
        return f"> {_MOST_NINES}%"

    # Two digits of the shortfall stay visible, which also keeps the result below 100.
    places = max(_USUAL_PLACES, 1 - _TWO_DIGITS.subtract(100, exact).adjusted())
    shown = _rounded(exact, places)
    if goal is not None and target is not None:
        if meets(value, goal):
            exact = max(exact, target)
            while (shown := _rounded(exact, places)) < target:
                places += 1
        elif shown >= target:
            shown = _rounded(exact, places, ROUND_FLOOR)
    return f"{shown:f}%" if shown else "< 0.01%"


def stated_percent(value: float) -> str:
    """Show a typed input, such as a goal, with all its digits and no others."""
    return f"{_hundredths(value).normalize():f}%"


def _hundredths(value: float) -> Decimal:
    # repr gives the digits that were typed, where the binary value would give 17 or more.
    return Decimal(repr(float(value))).scaleb(2)


def _rounded(number: Decimal, places: int, rounding: str = ROUND_HALF_UP) -> Decimal:
    return number.quantize(Decimal(1).scaleb(-places), rounding)
