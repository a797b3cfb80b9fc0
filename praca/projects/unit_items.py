"""How a record's item and its unit go together.

A unit fits its own item, any assembly above that, and any part below it. Any other pairing is
probably a slip, but may be true: forms ask, and the API and imports warn.
"""

from collections.abc import Mapping
from typing import Any

from praca.common.wording import several
from praca.projects.models import Item, Project, Unit
from praca.projects.tree import Tree


def default_item(project: Project, unit: Unit | None) -> Item:
    return unit.item if unit else project.root_item


def with_item_of_unit(record: Any, values: dict[str, Any]) -> dict[str, Any]:
    """A record at the root goes to the item of a newly given unit, unless `values` has an item."""
    unit = values.get("unit")
    if not unit or "item" in values or unit.pk == record.unit_id:
        return values
    at_root = record.item_id is None or record.item.parent_id is None
    return values | {"item": unit.item} if at_root else values


def unit_warnings(unit: Unit | None, item: Item) -> list[str]:
    """Empty if the unit fits the item."""
    if unit is None or Tree(item.project).in_line(unit.item_id, item.pk):
        return []
    return [f"{unit} is a unit of {unit.item}, not of {item} or of anything above or below it."]


def import_notes(
    project: Project, rows: Mapping[int, tuple[Unit | None, Item | None]]
) -> list[str]:
    """`rows` has the unit and the item of each line of a file."""
    tree = Tree(project)
    misfits = [
        (line, unit, item)
        for line, (unit, item) in rows.items()
        if unit and item and not tree.in_line(unit.item_id, item.pk)
    ]
    if not misfits:
        return []
    line, unit, item = misfits[0]
    count, (example,) = several(len(misfits), "row names", "rows name"), unit_warnings(unit, item)
    return [f"{count} a unit of another item. On line {line}, {example}"]


def records_naming(unit: Unit) -> dict[str, tuple[Any, str]]:
    """By label: a queryset of the records that name the unit, and the lookup of their item."""
    return {
        "Reports": (unit.problems.submitted(), "item"),
        "Minor discrepancies": (unit.discrepancies.all(), "item"),
        "Runs": (unit.runs.filter(void=False), "campaign__item"),
    }


def misfit_warnings(unit: Unit) -> list[str]:
    """About the records that name the unit under another item, as some may after a move."""
    tree, warnings = Tree(unit.project), []
    for name, (rows, path) in records_naming(unit).items():
        items = rows.values_list(path, flat=True)
        if count := sum(not tree.in_line(unit.item_id, item) for item in items):
            warnings.append(f"{name} that name {unit} under another item: {count:,}.")
    return warnings
