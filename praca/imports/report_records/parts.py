"""The defective parts that a row states."""

import re
from collections.abc import Iterator

from praca.imports.report_records.cells import Cells, Values, exported_details, one_line, words
from praca.imports.report_records.columns import PART_LIST, RecordColumns
from praca.problems.models import DefectivePart

UNNAMED = "Part not named"

_EXPORTED = {name.replace("_", " "): name for name in DefectivePart.FIELDS[1:]}
_BETWEEN_CODES, _BETWEEN_NAMES = re.compile(r"\s*(?:[;\n]|, )\s*"), re.compile(r"\s*[;\n]\s*")


def stated_parts(cells: Cells, columns: RecordColumns, line: int) -> list[Values]:
    return [
        {name: one_line(DefectivePart, name, text) for name, text in part.items() if text}
        for part in _written(cells, columns, line)
    ]


def _written(cells: Cells, columns: RecordColumns, line: int) -> Iterator[dict[str, str]]:
    for places in columns.parts:
        said = {name: cells.text(f"parts.{name}", place, line) for name, place in places.items()}
        # A column that serves every set, such as one "Supplier", makes no part by itself.
        own = [n for n, at in places.items() if sum(s.get(n) == at for s in columns.parts) == 1]
        if any(said[name] for name in (said if places is columns.parts[0] else own)):
            yield from _one_for_each_value(
                {n: said.get(n) or cells.default(f"parts.{n}") for n in DefectivePart.FIELDS}
            )
    for place in columns.places.get(PART_LIST, ()):
        for text in filter(None, map(str.strip, cells.text(PART_LIST, place, line).split("\n"))):
            name, details = exported_details(text, list(_EXPORTED))
            yield {"name": name} | {_EXPORTED[label]: value for label, value in details.items()}


def _one_for_each_value(part: dict[str, str]) -> list[dict[str, str]]:
    """A trace looks for a whole lot or serial, so "L1; L2" becomes two parts."""
    lists = {}
    for name, text in part.items():
        between = _BETWEEN_CODES if name in ("lot", "serial") else _BETWEEN_NAMES
        if len(values := [each for each in between.split(text) if each]) > 1:
            lists[name] = values
    leading = next((name for name in ("lot", "serial", "part_number") if name in lists), None)
    if leading is None:
        return [part]
    count = len(lists[leading])
    alike = {name: values for name, values in lists.items() if len(values) == count}
    return [part | {name: values[at] for name, values in alike.items()} for at in range(count)]


def completed_part(stated: Values) -> Values:
    return {"name": stated.get("part_number", UNNAMED)} | stated


def part_in_words(part: Values) -> str:
    """As the list export writes it."""
    details = [f"{label} {part[name]}" for label, name in _EXPORTED.items() if part.get(name)]
    name = completed_part(part)["name"]
    return f"{name} ({', '.join(details)})" if details else str(name)


def same_part(stated: Values, stored: Values) -> bool:
    return words(part_in_words(stated)) == words(part_in_words(stored))


def agreeing_part(stated: Values, stored: Values) -> bool:
    """Whether they have a field in common and differ in none, as after a column was added."""
    agreement = _agreement(stated, stored)
    return bool(agreement) and all(agreement)


def corrected_part(stated: Values, stored: Values) -> bool:
    """Whether they agree in some field, or have at most one field in common."""
    agreement = _agreement(stated, stored)
    return any(agreement) or len(agreement) < 2


def _agreement(stated: Values, stored: Values) -> list[bool]:
    unnamed = stored["name"] in (UNNAMED, stored.get("part_number"))
    shared = [n for n in stated if stored.get(n) and not (n == "name" and unnamed)]
    return [words(stated[name]) == words(stored[name]) for name in shared]
