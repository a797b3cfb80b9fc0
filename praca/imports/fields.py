"""The fields that a column can be read into."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.text import capfirst

from praca.common.fields import LONGEST_TEXT, EstimateField
from praca.estimates import Estimate
from praca.exchange.cells import name_key
from praca.exchange.errors import quoted

_YES_NO = {
    **dict.fromkeys(("yes", "y", "true", "1", "x"), True),
    **dict.fromkeys(("no", "n", "false", "0"), False),
}


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    aliases: tuple[str, ...] = ()  # Other names of its column, the likeliest first.
    required: bool = False
    # All but text are settled by the whole column.
    form: Literal["text", "identifier", "date", "amount", "count", "number"] = "text"
    # From what `form` gives to the value. It raises ValueError or ValidationError with the cause.
    read: Callable[[Any], Any] = lambda value: value
    # If its values can be mapped: what they can be mapped to, with labels. Empty for any name.
    options: Mapping[str, str] | None = field(default=None, hash=False)
    # A column that was only guessed to be this is taken if this share of its cells can be read.
    doubtful: float = 0
    beside: str = ""  # A column of whole numbers is taken only if the file has this field too.
    longest: int | None = None  # Text beyond this many characters is kept beside the field.


def cause_of(error: Exception) -> str:
    return " ".join(error.messages) if isinstance(error, ValidationError) else str(error)


def one_of(choices: Iterable[tuple[Any, Any]], **synonyms: Iterable[str]) -> dict[str, Any]:
    """The `read` and `options` of a field that holds one of these values."""
    labels = {value: str(label) for value, label in choices}
    known = {name_key(word): value for value, words in synonyms.items() for word in words}
    known |= {name_key(str(word)): value for value in labels for word in (value, labels[value])}

    def read(text: str) -> Any:
        if (value := known.get(name_key(text.removesuffix(".0")))) is None or "?" in text:
            raise ValueError(f"{quoted(text)} is not one of: {', '.join(map(str, labels))}.")
        return value

    return {"read": read, "options": {str(value): label for value, label in labels.items()}}


def named(noun: str, rows: Iterable[Any], *names: Callable[[Any], str]) -> dict[str, Any]:
    """The `read` and `options` of a link. An earlier kind of name outranks a later one."""
    rows, indexes = list(rows), list[dict[str, list[Any]]]()
    for name in names:
        indexes.append({})
        for row in rows:
            indexes[-1].setdefault(name(row).casefold(), []).append(row)

    def read(text: str) -> Any:
        found = next(filter(None, (index.get(text.casefold()) for index in indexes)), [])
        if not found:
            raise ValueError(f"{quoted(text)} is no {noun} of this project.")
        if len(found) > 1:
            names_ = " or ".join(names[0](row) for row in found[:5])
            raise ValueError(f"{quoted(text)} could be {names_}; say which.")
        return found[0]

    return {"read": read, "options": {}}


def yes_or_no(text: str) -> bool:
    if (answer := _YES_NO.get(text.casefold())) is None:
        raise ValueError(f"{quoted(text)} is neither yes nor no.")
    return answer


def _estimate(text: str) -> Estimate:
    try:
        return Estimate.of(text)
    except ValueError as error:
        raise ValueError(f"{quoted(text)} {error}.") from None


def of_model(model: type[models.Model], name: str, *aliases: str, **given: Any) -> Field:
    """A field that is read and checked as the model's own."""
    own: Any = model._meta.get_field(name)
    label = str(capfirst(own.verbose_name))

    def checked(value: Any) -> Any:
        return own.clean(value, None)

    found: dict[str, Any] = {"read": checked}
    if own.choices:
        found = one_of(own.choices)
    elif isinstance(own, EstimateField):
        found = {"read": _estimate}
    elif isinstance(own, models.BooleanField):
        found = {"read": yes_or_no, "options": {"yes": "Yes", "no": "No"}}
    elif isinstance(own, models.DateField):
        found["form"] = "date"
    elif isinstance(own, models.FloatField):
        found["form"] = "amount"
    elif isinstance(own, models.IntegerField):
        found["form"] = "count"
    elif isinstance(own, models.TextField):
        found["longest"] = LONGEST_TEXT
    elif isinstance(own, models.CharField):
        found = {"read": lambda text: checked(" ".join(text.split("\n")))}
    return Field(name, label, (label, *aliases), **found | given)
