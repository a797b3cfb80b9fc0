"""An alert's list of parts: a line for each, as "part number | maker | lots | date codes"."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from praca.alerts.matching.date_codes import spans_of
from praca.common.part_numbers import says_nothing, spelling
from praca.exchange.cells import name_key, tidy
from praca.exchange.errors import Faults, TableError
from praca.exchange.header import locate
from praca.exchange.source import Source
from praca.exchange.table import Table

MOST_PARTS = 5_000
MOST_BYTES = 2_000_000
_LONGEST_NUMBER = 200
_PART = "part number"
_COLUMNS = {
    _PART: (
        *("part", "parts", "part numbers", "part no", "part num", "pn", "mpn", "mfr pn", "mfg pn"),
        *("mfr part number", "mfg part number", "mfr part no", "manufacturer part number"),
        *("manufacturer's part number", "affected part number", "affected parts"),
    ),
    "maker": ("manufacturer", "manufacturer name", "mfr", "mfg", "supplier", "vendor"),
    "lot": ("lots", "lot code", "lot codes", "lot number", "lot numbers", "lot no", "batch"),
    "date code": ("date codes", "dc", "ldc", "lot date code", "date code range"),
    "date code from": ("from date code", "first date code", "start date code", "date code start"),
    "date code to": ("to date code", "last date code", "end date code", "date code end"),
}
_NAMES = [name for column, others in _COLUMNS.items() for name in (column, *others)]
_PART_HEADS = {name_key(name) for name in (_PART, *_COLUMNS[_PART])}
_SEVERAL = re.compile(r";|,\s")
_RANGE = re.compile(r"\s(to|through|thru)\s", re.I)
_ROUNDED = re.compile(r"[0-9][.,][0-9]+E\+[0-9]+")


class ListedPart(NamedTuple):
    part_number: str
    maker: str = ""
    lots: str = ""
    date_codes: str = ""

    def __str__(self) -> str:
        return " | ".join(self).rstrip("| ")


@lru_cache(maxsize=1_000)
def read_list(text: str, maker: str, lots: str, date_codes: str) -> tuple[ListedPart, ...]:
    """From a tidy list. The alert's lots and date codes add to each line's own."""
    found = []
    for line in text.splitlines():
        part = ListedPart(*map(str.strip, line.split("|")))
        own = part.lots, part.date_codes
        # A line that says "all" has no limit.
        if not (any(own) and all(map(says_nothing, own))):
            part = part._replace(
                lots=_joined(part.lots, lots), date_codes=_joined(part.date_codes, date_codes)
            )
        found.append(part._replace(maker=part.maker or maker))
    return tuple(found)


def _joined(*texts: str) -> str:
    return ", ".join(text for text in texts if not says_nothing(text))


def tidy_list(text: str) -> str:
    """What was typed or pasted, as it is stored. Raises TableError."""
    lines = text.splitlines()
    first = next((line for line in lines if line.strip()), "")
    if not _PART_HEADS.isdisjoint(map(name_key, re.split("[\t,;|]", first))):
        return file_as_list(text.encode(errors="replace"))
    faults = Faults()
    return _checked(list(_typed(lines, faults)), faults)


def _typed(lines: list[str], faults: Faults) -> Iterator[tuple[int, ListedPart]]:
    for number, line in enumerate(map(tidy, lines), start=1):
        cells = [" ".join(cell.split()) for cell in line.split("|")]
        if "\t" in line and "|" not in line:
            faults.add(number, "has several columns. Paste them with their headings.")
        elif len(cells) > len(ListedPart._fields):
            faults.add(number, "has more than a part number, maker, lots and date codes.")
        elif any(cells):
            yield number, ListedPart(*cells)


def file_as_list(data: bytes) -> str:
    """A CSV file or workbook. Raises TableError."""
    source, faults = Source(data), Faults()
    try:
        header = source.header({_PART: _COLUMNS[_PART]}, _NAMES)
    except TableError as error:
        # There is no --sheet here.
        raise TableError(
            [each.replace("Choose one with --sheet", "Keep only one") for each in error.faults]
        ) from error
    if not header.places(_PART, _COLUMNS[_PART]):
        raise TableError("No column is headed “Part number”. Add that heading above the numbers.")
    # "Part number" beside "Manufacturer part number": either may be the one that is recorded.
    numbered = [at for at, name in enumerate(header.names) if name_key(name) in _PART_HEADS]
    places = locate(header, {name: _COLUMNS[name] for name in _COLUMNS if name != _PART}, faults)
    places |= {f"{_PART} {at}": at for at in numbered}
    table = Table(header, places, source.rows(header, lambda cells: False, faults))
    table.refuse_unusable(faults)
    parts = []
    for line, row in table.rows.items():
        cells = {
            name: ", ".join(table.as_typed(row[at]).replace("|", "/").splitlines())
            for name, at in places.items()
        }
        numbers = ", ".join(filter(None, (cells.get(f"{_PART} {at}") for at in numbered)))
        part = ListedPart(numbers, cells.get("maker", ""), cells.get("lot", ""), _dates(cells))
        if any(part):
            parts.append((line, part))
    return _checked(parts, faults)


def _dates(cells: dict[str, str]) -> str:
    first, last = cells.get("date code from"), cells.get("date code to")
    ends = f"{first} to {last}" if first and last else f"from {first}" if first else ""
    ends = ends or (f"up to {last}" if last else "")
    return ", ".join(filter(None, (cells.get("date code"), ends)))


def _checked(parts: list[tuple[int, ListedPart]], faults: Faults) -> str:
    lines: dict[str, None] = {}
    for line, part in parts:
        numbers = [each.strip(", ") for each in _SEVERAL.split(part.part_number)]
        for number in list(filter(None, numbers)) or [""]:
            if fault := _fault(part._replace(part_number=number)):
                faults.add(line, fault)
            lines[str(part._replace(part_number=number))] = None
    faults.raise_if_any()
    if len(lines) > MOST_PARTS:
        raise TableError(f"An alert lists at most {MOST_PARTS:,} parts. Use * for a family.")
    return "\n".join(lines)


def _fault(part: ListedPart) -> str:
    number = part.part_number
    if not spelling(number).bare and "*" not in number:
        return "has no part number. Repeat it on each line."
    if len(number) > _LONGEST_NUMBER:
        return f"has a part number of more than {_LONGEST_NUMBER} characters."
    if _RANGE.search(number):
        return f"“{number}” is a range. List each part number, or use * for the family."
    if rounded := _ROUNDED.search(f"{number} {part.lots}"):
        return f"a spreadsheet has rounded a number to {rounded[0]}. Give all its digits."
    try:
        spans_of(part.date_codes)
    except ValueError as error:
        return str(error)
    return ""
