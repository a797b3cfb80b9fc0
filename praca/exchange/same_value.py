"""Telling that two cells say the same, though a spreadsheet has saved one of them its own way."""

import re
from collections.abc import Mapping
from decimal import Decimal

from praca.exchange.cells import name_key
from praca.exchange.date_forms import readings

_NUMBER = re.compile(r"-?(?:0|[1-9]\d{0,17})(?:[.,]\d{1,18})?", re.ASCII)


def likeness(cells: Mapping[str, str]) -> list[tuple[str, str]]:
    """Of cells by their columns' names. Reports store a hash of it, so it must not change."""
    return sorted((name_key(name), _loosely(text)) for name, text in cells.items())


def _loosely(text: str) -> str:
    if _NUMBER.fullmatch(text):
        return f"{Decimal(text.replace(',', '.')).normalize():f}"
    if len(text) < 40 and text[-1:].isalnum() and any(map(str.isdigit, text)):
        try:
            found = readings(text)
        except ValueError:
            pass
        else:
            day = next(iter(found.dates.values()))  # Day and month may be swapped: ignore which.
            time = f"{found.time:%H:%M}" if found.time else "00:00"
            return f"{day.year} {sorted((day.month, day.day))} {time}"
    return " ".join(text.split())
