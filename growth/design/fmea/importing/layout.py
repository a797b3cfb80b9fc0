"""A worksheet is laid out for the eye: what stands above is not written again."""

from growth.design.fmea.importing.columns import MODE
from praca.exchange.workbooks.common import MERGED, is_uncalculated
from praca.imports.kind import some
from praca.imports.sheet import Sheet

_DITTO = frozenset({'"', "''", "”", "〃", "ditto", "as above", "same as above"})
# With none of these, a row that names no mode is a heading, a total or a signature line.
_ANALYSIS = (
    "cause",
    "local_effect",
    "next_effect",
    "end_effect",
    "detection",
    "criticality",
    "action",
    "status",
    "retention_rationale",
)


def fill_down(sheet: Sheet) -> list[str]:
    """Writes out merged cells, ditto marks, and blank items and modes. Gives what to tell."""
    _repeat_marked(sheet)
    if MODE not in sheet.places:
        return []
    at_item, at_mode = sheet.places.get("item"), sheet.places[MODE]
    fills_item = not sheet.choices.defaults.get("item")  # Or that is what a blank means.
    analysis = [sheet.places[name] for name in _ANALYSIS if name in sheet.places]
    item, mode, passed, filled = "", "", [], 0
    for line, row in list(sheet.rows.items()):
        if any(is_uncalculated(row[place]) for place in sheet.places.values()):
            continue  # It is no blank, and will be refused.
        if at_item is not None and row[at_item] and row[at_item] != item:
            item, mode = row[at_item], ""
        if not row[at_mode] and not any(row[place] for place in analysis):
            passed.append(line)
            del sheet.rows[line]
            continue
        if at_item is not None and fills_item and item and not row[at_item]:
            row[at_item], filled = item, filled + 1
        row[at_mode] = mode = row[at_mode] or mode
    notes = [f"Rows with a blank item, read as the item above: {filled}."] if filled else []
    if passed:
        notes.append(f"Lines passed over, as they describe no failure: {some(passed)}.")
    return notes


def _repeat_marked(sheet: Sheet) -> None:
    last: dict[int, str] = {}
    for row in sheet.rows.values():
        for place, cell in enumerate(row):
            if cell is MERGED:
                row[place] = last.get(place, "")
            elif cell.casefold().rstrip(".") in _DITTO and last.get(place):
                row[place] = last[place]
            last[place] = row[place]
