"""Phrases that many messages share."""

from collections.abc import Sequence
from decimal import Decimal

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def several(number: int, one: str, more: str = "") -> str:
    return f"{number:,} {one if number == 1 else more or one + 's'}"


def shortened(name: str, longest: int) -> str:
    """Cut in the middle, since names often differ only at the end: "… valve A", "… valve B"."""
    if len(name) <= longest:
        return name
    end = longest // 2
    return f"{name[: longest - end - 1]}…{name[len(name) - end :]}"


def first_few(names: Sequence[object], most: int = 20) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(str, names[:most])) + more


def as_typed(value: float) -> str:
    """Every digit, in a form that a number box reads back: 1000, 0.0000000093."""
    exact = Decimal(repr(float(value))).normalize()
    return f"{exact:f}" if exact.is_finite() and abs(exact.adjusted()) <= 15 else repr(value)


def to_digits(value: float, digits: int) -> str:
    """Rounded to significant digits, for reading: 1,000, 0.00025, 9.3 × 10⁻⁹."""
    rounded = Decimal(f"{value:.{digits}g}").normalize()
    if not rounded.is_finite() or -6 <= (power := rounded.adjusted()) < 12:
        return f"{rounded:,f}"
    factor = f"{rounded.scaleb(-power):f} × ".removeprefix("1 × ").replace("-1 × ", "-")
    return f"{factor}10{str(power).translate(_RAISED)}"
