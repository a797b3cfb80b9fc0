"""How a bill of materials shows its structure: by levels, outline numbers or parents."""

import re

from praca.exchange.cells import Column, name_words
from praca.exchange.errors import Faults, quoted
from praca.imports.kinds.listed import Values
from praca.imports.sheet import Sheet

# "2", "..2" as SAP writes it, "2..", "--2", "L2" or "Level 2". A spreadsheet makes ".1" "0.1".
_LEVEL = re.compile(r"(?:0(?=[.,][1-9])|l|lvl|level)?[-.,…*+>_ ]*(\d{1,4})(?:[.,]0+|[. ]*)", re.I)
_OUTLINE = re.compile(r"\d{1,6}(?:[.,]\d{1,6})*\.?", re.ASCII)  # A spreadsheet may write 1,1.
_OUTLINE_NAMES = {"item", "outline", "wbs", "pos", "position", "no", "nr", "line", "index", "find"}
_OUTLINE_NAMES |= {"hierarchy", "structure", "number", "level"}
_OTHER_NUMBERS = {"part", "drawing", "rev", "revision", "version", "mass", "weight", "cost", "qty"}


def read_level(text: str) -> int:
    if found := _LEVEL.fullmatch(text):
        return int(found[1])
    if set(text) <= {"."}:
        return len(text)
    raise ValueError(f"{quoted(text)} is not a level, such as 2 or ..2.")


def read_outline(text: str) -> str:
    if not _OUTLINE.fullmatch(text):
        raise ValueError(f"{quoted(text)} is not an outline number, such as 1.2.")
    return text


def _parts(text: str) -> tuple[int, ...]:
    """1.0 is 1, as a work breakdown writes it."""
    return tuple(map(int, re.sub(r"(?:\.0+)*\.?$", "", text.replace(",", ".")).split(".")))


def _is_outline(column: Column) -> bool:
    texts = [text for text in column.cells.values() if text]
    texts = [re.sub(r"[eE]\+?0+$", "", text) for text in texts]  # Known, to be refused.
    numbers = [_parts(text) for text in texts if _OUTLINE.fullmatch(text)]
    words = set(name_words(column.name.replace("#", " no")))
    if words & _OTHER_NUMBERS or not any(each[1:] and each[0] for each in numbers):
        return False
    if words & _OUTLINE_NAMES:
        return len(numbers) > len(texts) / 2
    # Under any other name it may be a measure, unless it counts up with no gap.
    known = set(numbers)
    return len(known) == len(column.cells) and all(
        each == (1,) or ((*each[:-1], each[-1] - 1) if each[-1] > 1 else each[:-1]) in known
        for each in numbers
    )


def find_structure(sheet: Sheet) -> None:
    """A column that shows the structure is never just kept, whatever it is called."""
    for name, fits in (("parent", _is_parent), ("outline", _is_outline), ("level", _is_level)):
        if sheet.places.keys().isdisjoint({"parent", "outline", "level"}):
            sheet.take(name, fits)
    taken = "outline" in (*sheet.places, *sheet.choices.columns)
    if not taken and _is_outline(sheet.written("level")):
        sheet.places["outline"] = sheet.places.pop("level")


def _is_parent(column: Column) -> bool:
    words = set(name_words(column.name))
    return "parent" in words and words.isdisjoint({"qty", "quantity", "rev", "revision", "level"})


def _is_level(column: Column) -> bool:
    words = set(name_words(column.name))
    named = words & {"level", "lvl", "lev", "depth", "indent", "niveau", "stufe", "ebene"}
    return bool(named and not words & _OTHER_NUMBERS) and all(
        map(_LEVEL.fullmatch, column.cells.values())
    )


def nest_by_level(rows: dict[int, Values], column: str, faults: Faults) -> None:
    above: list[Values] = []
    for line, values in rows.items():
        if "level" not in values:
            faults.add(line, "needs a level, such as 1 or 2.", column=column)
            continue
        while above and above[-1]["level"] >= values["level"]:
            above.pop()
        if above:
            values["parent"] = above[-1]["key"]
        above.append(values)


def nest_by_outline(rows: dict[int, Values], column: str, faults: Faults) -> None:
    lines: dict[tuple[int, ...], int] = {}
    for line, values in rows.items():
        if "outline" not in values:
            faults.add(line, "needs an outline number, such as 1 or 1.2.", column=column)
        elif (first := lines.setdefault(_parts(values["outline"]), line)) != line:
            cause = f"line {first} has this number too. A spreadsheet makes 1.10 into 1.1 "
            faults.add(line, f"{cause}unless the column is formatted as text.", column=column)
    for number, line in lines.items():
        if number[:-1] in lines:
            rows[line]["parent"] = rows[lines[number[:-1]]]["key"]
        elif number[:-1]:
            above = ".".join(map(str, number[:-1]))
            faults.add(line, f"is part of {above}, which no row has.", column=column)


def name_nearest_parents(rows: dict[int, Values]) -> None:
    """An assembly that is used twice is two items, and a part belongs to the one above it."""
    latest: dict[str, str] = {}
    for values in rows.values():
        if (parent := values.get("parent", "").casefold()) in latest:
            values["parent"] = latest[parent]
        if number := values.get("part_number"):
            latest[number.casefold()] = values["key"]
