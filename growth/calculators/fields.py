"""Declared inputs. Each field checks its own value and can describe itself to a form or a user."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from praca.common.wording import to_digits
from praca.estimates import Estimate

WHOLE_INPUT = "input"

Values = dict[str, Any]


class InputError(ValueError):
    """`field` is a path such as `events[2].severity`; `message` reads on from it."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(field, message)
        self.field = field
        self.message = message

    def __str__(self) -> str:
        return f"{self.field} {self.message}"


def join(path: str, name: str) -> str:
    return f"{path}.{name}" if path else name


@dataclass(frozen=True)
class Field(ABC):
    name: str
    help: str
    _: KW_ONLY
    required: bool = True
    default: object = None

    @property
    @abstractmethod
    def limits(self) -> str:
        """What is accepted, as words that follow "must be"."""

    @abstractmethod
    def read(self, value: object, path: str) -> Any:
        """Return the checked value, or raise InputError."""

    def refusal(self, path: str) -> InputError:
        return InputError(path, f"must be {self.limits}")


@dataclass(frozen=True, kw_only=True)
class Judged(Field):
    """A probability that may be given as a range."""

    zero: bool = True

    @property
    def limits(self) -> str:
        bounds = "from 0 to 1" if self.zero else "above 0 and at most 1"
        return f"a number {bounds}, or a range [low, high]"

    def read(self, value: object, path: str) -> Estimate:
        try:
            estimate = Estimate.of(value)
        except ValueError as error:
            raise InputError(path, str(error)) from None
        if estimate.high == 0 and not self.zero:
            raise self.refusal(path)
        return estimate


def _between(least: float, most: float) -> str:
    return f"a number from {to_digits(least, 12)} to {to_digits(most, 12)}"


@dataclass(frozen=True, kw_only=True)
class Probability(Field):
    zero: bool = True
    one: bool = True
    least: float = 0
    most: float = 1

    @property
    def limits(self) -> str:
        if self.zero and self.one:
            return _between(self.least, self.most)
        low, high = "at least" if self.zero else "above", "at most" if self.one else "below"
        return f"a number {low} 0 and {high} 1"

    def read(self, value: object, path: str) -> float:
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise self.refusal(path)
        if not self.least <= value <= self.most:
            raise self.refusal(path)
        if (value == 0 and not self.zero) or (value == 1 and not self.one):
            raise self.refusal(path)
        return float(value)


@dataclass(frozen=True, kw_only=True)
class Count(Field):
    least: int = 0
    most: int

    @property
    def limits(self) -> str:
        return f"a whole number from {self.least:,} to {self.most:,}"

    def read(self, value: object, path: str) -> int:
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise self.refusal(path)
        if not self.least <= value <= self.most or value != int(value):
            raise self.refusal(path)
        return int(value)


@dataclass(frozen=True, kw_only=True)
class Amount(Field):
    """A time, a cost or an expected count. The limits keep every ratio of two within a float."""

    zero: bool = False
    least: float = 1e-9
    most: float = 1e15

    @property
    def limits(self) -> str:
        return ("0, or " if self.zero else "") + _between(self.least, self.most)

    def read(self, value: object, path: str) -> float:
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise self.refusal(path)
        if not (self.least <= value <= self.most or (self.zero and value == 0)):
            raise self.refusal(path)
        return abs(float(value))


@dataclass(frozen=True, kw_only=True)
class Signed(Amount):
    """A level on a scale that goes below zero, such as a temperature."""

    @property
    def limits(self) -> str:
        return _between(-self.most, self.most)

    def read(self, value: object, path: str) -> float:
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise self.refusal(path)
        if not abs(value) <= self.most:
            raise self.refusal(path)
        return float(value)


@dataclass(frozen=True)
class Nested(Field):
    """One whose shape no table can hold, so a person types it as JSON too."""


@dataclass(frozen=True, kw_only=True)
class Choice(Field):
    options: tuple[str | int, ...]

    @property
    def limits(self) -> str:
        return f"one of: {', '.join(map(str, self.options))}"

    def read(self, value: object, path: str) -> str | int:
        if isinstance(value, bool) or value not in self.options:
            raise self.refusal(path)
        return next(option for option in self.options if option == value)


@dataclass(frozen=True, kw_only=True)
class Outcomes(Field):
    """Read as whether each one failed."""

    most: int

    @property
    def limits(self) -> str:
        return f"text of at most {self.most:,} letters, each S or F"

    def read(self, value: object, path: str) -> list[bool]:
        if not isinstance(value, str) or len(value) > 3 * self.most:
            raise self.refusal(path)
        letters = "".join(value.replace(",", " ").split())
        if len(letters) > self.most or set(letters) - set("SFsf"):
            raise self.refusal(path)
        return [letter in "Ff" for letter in letters]


@dataclass(frozen=True, kw_only=True)
class Name(Field):
    longest: int = 100

    @property
    def limits(self) -> str:
        return f"text of 1 to {self.longest} printable characters"

    def read(self, value: object, path: str) -> str:
        if not isinstance(value, str) or len(value) > self.longest:
            raise self.refusal(path)
        if not value.strip() or not value.isprintable():
            raise self.refusal(path)
        return value


@dataclass(frozen=True, kw_only=True)
class Records(Field):
    """A list of objects, each with the fields of the kind that its `tag` names."""

    tag: str
    kinds: Mapping[str, Sequence[Field]]
    most: int

    @property
    def limits(self) -> str:
        return f"a list of at most {self.most:,} objects"

    def read(self, value: object, path: str) -> list[Values]:
        if not isinstance(value, list) or len(value) > self.most:
            raise self.refusal(path)
        return [self._record(entry, f"{path}[{index}]") for index, entry in enumerate(value)]

    def _record(self, entry: object, path: str) -> Values:
        given = dict(an_object(entry, path))
        kind = given.pop(self.tag, None)
        if not isinstance(kind, str) or kind not in self.kinds:
            raise InputError(join(path, self.tag), f"must be one of: {', '.join(self.kinds)}")
        return {self.tag: kind, **read_object(self.kinds[kind], given, path)}


def read_object(fields: Sequence[Field], data: object, path: str) -> Values:
    """Check an object against its fields. A null counts as left out."""
    given = an_object(data, path)
    names = [field.name for field in fields]
    for name in given:
        if name not in names:
            raise InputError(
                join(path, _quotable(name)), f"is not a field here; use {', '.join(names)}"
            )
    values: Values = {}
    for field in fields:
        value = given.get(field.name)
        if value is None:
            if field.required:
                raise InputError(join(path, field.name), f"is required: {field.limits}")
            value = field.default
        values[field.name] = None if value is None else field.read(value, join(path, field.name))
    return values


def an_object(data: object, path: str) -> Mapping[Any, object]:
    if not isinstance(data, Mapping):
        raise InputError(path or WHOLE_INPUT, "must be an object of named fields")
    return data


def _quotable(name: object) -> str:
    """An unknown name is echoed to terminals and into JSON, so keep it short and printable."""
    text = str(name)[:60]
    return text if text.strip() and text.isprintable() else ascii(text)
