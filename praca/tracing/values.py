"""What is typed into a trace: one value or a list of them, each of which may hold `*`."""

import re

from django.core.exceptions import ValidationError

LONGEST_VALUE = 200
LONGEST_LIST = 2000
MOST_VALUES = 100
MOST_WILDCARDS = 3  # Each one multiplies the work of a pattern that does not match.


def _listed(text: str) -> list[str]:
    return [each.strip() for each in re.split(r"[,;\r\n]", text) if each.strip()]


def values_in(text: str) -> list[str]:
    """The whole text counts too, since a name such as “Acme, Inc.” has a comma of its own."""
    whole = [text.strip()] if len(text) <= LONGEST_VALUE and "*" not in text else []
    return list(dict.fromkeys([*whole, *_listed(text)])) or [text]


def validate_values(text: str) -> None:
    values = _listed(text)
    if len(values) > MOST_VALUES:
        raise ValidationError(f"Trace at most {MOST_VALUES} values at once.")
    for value in values or [text]:
        if len(value) > LONGEST_VALUE:
            raise ValidationError(
                f"A value can have at most {LONGEST_VALUE} characters. Put commas between several."
            )
        if value.count("*") > MOST_WILDCARDS:
            raise ValidationError(f"A value can have at most {MOST_WILDCARDS} asterisks.")
        if not value.replace("*", "").strip():
            raise ValidationError("An asterisk alone matches everything. Add to it, as in B-24*.")
