"""A judged probability: one number, or a range read as uniform. Free of Django."""

import re
from dataclasses import dataclass
from decimal import Decimal

_NUMBER = r"((?:[0-9]+(?:[.,][0-9]+)?|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?)\s*(%?)"
_TYPED = re.compile(rf"{_NUMBER}(?:\s*(?:to|\.\.|-|–)\s*{_NUMBER})?")
_BRACKETED = re.compile(r"\[\s*([^,\s]+)\s*,\s*([^,\s]+)\s*\]")
_LONGEST_TEXT = 80
_OUT_OF_BOUNDS = "must be between 0 and 1, such as 0.9 for 90%"


@dataclass(frozen=True)
class Estimate:
    """Errors are ValueErrors whose text reads on from the name of the field."""

    low: float
    high: float

    def __post_init__(self) -> None:
        if not (0 <= self.low <= 1 and 0 <= self.high <= 1):
            raise ValueError(_OUT_OF_BOUNDS)
        if self.low > self.high:
            raise ValueError("must give the low end of its range first")

    @classmethod
    def of(cls, value: object) -> "Estimate":
        """Read a number, a [low, high] pair, or text such as "90%" or "0.7 to 0.9"."""
        if isinstance(value, Estimate):
            return value
        if isinstance(value, str):
            return cls._from_text(value)
        low, high = value if isinstance(value, list | tuple) and len(value) == 2 else (value, value)
        return cls(_probability(low), _probability(high))

    @classmethod
    def _from_text(cls, text: str) -> "Estimate":
        text = text.strip()
        match = None
        if len(text) <= _LONGEST_TEXT:
            pair = _BRACKETED.fullmatch(text)
            match = _TYPED.fullmatch(f"{pair[1]} to {pair[2]}" if pair else text)
        if not match:
            raise ValueError("must be a number such as 0.9 or 90%, or a range such as 0.7 to 0.9")
        low, low_percent, high, high_percent = match.groups()
        if high is None:
            high, high_percent = low, low_percent
        # In "70 to 90%" the one sign serves both ends; in "0.7 to 90%" it may not be meant to.
        if high_percent and not low_percent and 0 < _typed(low, "") <= 1:
            raise ValueError("must have a % sign on both ends of the range, or on neither")
        return cls(_typed(low, low_percent or high_percent), _typed(high, high_percent))

    @property
    def nominal(self) -> float:
        return (self.low + self.high) / 2

    @property
    def is_range(self) -> bool:
        return self.low != self.high

    def exceeds(self, other: "Estimate") -> bool:
        """Whether either end lies above the same end of the other."""
        return self.low > other.low or self.high > other.high

    def at_least(self, other: "Estimate | None") -> "Estimate":
        if other is None:
            return self
        return Estimate(max(self.low, other.low), max(self.high, other.high))

    def at_most(self, other: "Estimate") -> "Estimate":
        return Estimate(min(self.low, other.low), min(self.high, other.high))

    def as_json(self) -> float | list[float]:
        return [self.low, self.high] if self.is_range else self.low

    def __str__(self) -> str:
        low, high = (repr(float(end)).removesuffix(".0") for end in (self.low, self.high))
        return f"{low} to {high}" if self.is_range else low


def _probability(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError("must be a number, or a range [low, high]")
    if not 0 <= value <= 1:
        raise ValueError(_OUT_OF_BOUNDS)
    return abs(float(value))  # -0.0 would print with its sign


def _typed(number: str, percent: str) -> float:
    return float(Decimal(number.replace(",", ".")) / (100 if percent else 1))
