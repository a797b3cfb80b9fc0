"""A column of numbers, whose decimal mark is settled by all its values together."""

import re
from decimal import Decimal

from praca.exchange.cells import Column, Exact
from praca.exchange.errors import Faults, quoted

_LONGEST = 40
_LARGEST_AMOUNT = 1_000_000_000
_ROUNDED_BY_SPREADSHEET = re.compile(r"\d(?:[.,]\d+)?E\+\d\d")


def _form(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<group>[{other} '’])\d{{3}}(?:(?P=group)\d{{3}})*"
    return re.compile(
        rf"(?P<sign>[-+]?)(?=[{mark}]?\d)(?:(?P<grouped>{grouped})|(?P<plain>\d*))"
        rf"(?:[{mark}](?P<fraction>\d*))?(?:[eE](?P<power>[-+]?\d{{1,3}})(?(grouped)(?!)))?",
        re.ASCII,
    )


_FORMS = {".": _form(".", ","), ",": _form(",", ".")}


def read_numbers(
    column: Column, faults: Faults, *, usual_mark: str | None = None
) -> dict[int, Decimal]:
    """Blank cells and cells at fault are left out.

    `usual_mark` settles a value that holds that mark, when the column itself does not.
    """
    cells = {line: _readings(text) for line, text in column.cells.items() if text}
    shown = {mark for found in cells.values() if len(found) == 1 for mark in found}
    numbers = {}
    for line, found in cells.items():
        text = column.cells[line]
        if len(set(found.values())) == 1:
            numbers[line] = next(iter(found.values()))
        elif text.startswith("="):
            cause = f"{quoted(text)} is a formula, not its result. Give the number itself."
            faults.add(line, cause, column=column.name)
        elif not found:
            faults.add(
                line,
                f"{quoted(text)} is not a number. Write it like 12 or 1.5, with no unit, "
                "or leave the cell blank.",
                column=column.name,
            )
        elif len(shown) == 1:
            numbers[line] = found[next(iter(shown))]
        elif not shown and usual_mark and usual_mark in text:
            numbers[line] = found[usual_mark]
        else:
            cause = _ambiguous(text, found, ", and the rest of the column does not settle it")
            faults.add(line, cause, column=column.name)
    return numbers


def read_number(text: str, *, usual_mark: str | None = None) -> Decimal:
    """One typed number. The ValueError's text is for the person who typed it."""
    if not (found := _readings(text)):
        raise ValueError(
            f"{quoted(text)} is not a number. Write it like 12, 1.5 or 2.1e-3, with no unit."
        )
    if len(set(found.values())) == 1:
        return next(iter(found.values()))
    if usual_mark and usual_mark in text:
        return found[usual_mark]
    raise ValueError(_ambiguous(text, found))


def _ambiguous(text: str, found: dict[str, Decimal], aside: str = "") -> str:
    small, large = sorted(found.values(), key=abs)
    short = f"{small.normalize():f}"
    plain = short if len(set(_readings(short).values())) == 1 else f"{short}0"
    return f"{quoted(text)} could be {large} or {short}{aside}. Write {large} or {plain}."


def read_amounts(
    column: Column, faults: Faults, usual_mark: str | None = None
) -> dict[int, Decimal]:
    amounts = {}
    for line, number in read_numbers(column, faults, usual_mark=usual_mark).items():
        if 0 <= number <= _LARGEST_AMOUNT:
            amounts[line] = number
        else:
            cause = f"{quoted(column.cells[line])} must be from 0 to {_LARGEST_AMOUNT:,}."
            faults.add(line, cause, column=column.name)
    return amounts


def read_counts(column: Column, faults: Faults) -> dict[int, int]:
    amounts = read_amounts(column, faults)
    for line, number in amounts.items():
        if number != int(number):
            cause = f"{quoted(column.cells[line])} must be a whole number."
            faults.add(line, cause, column=column.name)
    return {line: int(number) for line, number in amounts.items()}


def read_identifiers(column: Column, faults: Faults) -> dict[int, str]:
    for line, text in column.cells.items():
        if _ROUNDED_BY_SPREADSHEET.fullmatch(text):
            faults.add(
                line,
                f"{quoted(text)} is a serial that a spreadsheet has rounded. Format the column "
                "as text and enter the serial again.",
                column=column.name,
            )
    return column.cells


def _readings(text: str) -> dict[str, Decimal]:
    """The value under each decimal mark that gives one."""
    if len(text) > _LONGEST:
        return {}
    if isinstance(text, Exact):
        return dict.fromkeys(_FORMS, Decimal(text))
    text = " ".join(text.split()).replace("−", "-")
    found = {}
    for mark, form in _FORMS.items():
        if match := form.fullmatch(text):
            whole = match["plain"] or re.sub(r"\D", "", match["grouped"] or "0")
            fraction, power = match["fraction"] or "", match["power"] or "0"
            found[mark] = Decimal(f"{match['sign']}{whole}.{fraction}e{power}")
    return found
