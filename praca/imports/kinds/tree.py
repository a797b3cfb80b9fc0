"""The product tree."""

import re
from collections import defaultdict
from collections.abc import Hashable
from graphlib import CycleError, TopologicalSorter

from django.utils.text import slugify

from praca.exchange.errors import Faults, quoted
from praca.imports.fields import Field, named, of_model
from praca.imports.kind import Plan
from praca.imports.kinds import bill_of_materials as bom
from praca.imports.kinds.listed import Listed, Values
from praca.imports.sheet import Sheet
from praca.journal import services as journal
from praca.projects.models import Item, Project
from praca.projects.roles import TREE_EDITORS
from praca.projects.services import create_items

_COMPARED = ("name", "part_number", "revision", "ground_equipment")
_PARENT = (
    "part of",
    "parent key",
    "parent id",
    "parent item",
    "parent part number",
    "parent part no",
    "parent pn",
    "parent part",
    "next higher assembly",
    "next assembly",
    "nha",
    "used on",
)


class Items(Listed):
    """A row names its parent, or gives its level or outline number as a bill of materials does."""

    noun, named_by, roles = "item", "key", TREE_EDITORS
    _top: Values | None = None  # The row that stands for the root.

    def fields(self) -> list[Field]:
        return [
            of_model(Item, "name", "item name", "description", "title", "part name", required=True),
            of_model(Item, "key", "item key", "code", "id", form="identifier"),
            of_model(Item, "part_number", "part no", "pn", form="identifier"),
            Field("parent", "Part of", _PARENT),
            of_model(Item, "revision", "rev", form="identifier"),
            of_model(Item, "ground_equipment", "gse"),
            Field(
                "level", "Level", ("bom level", "indenture", "indenture level"), read=bom.read_level
            ),
            Field("outline", "Outline number", read=bom.read_outline),
        ]

    def prepare(self, sheet: Sheet) -> list[str]:
        bom.find_structure(sheet)
        return []

    def existing(self) -> dict[Hashable, Values]:
        return {
            key: {name: getattr(item, name) for name in _COMPARED}
            | ({"parent": item.parent.key} if item.parent else {})
            for key, item in self._items.items()
        } | {key.casefold(): {} for key in self._root.keys_elsewhere}

    def _root_row(self, rows: dict[int, Values]) -> Values | None:
        """The one top row of another project's tree, as its export has it."""
        tops = [values for values in rows.values() if "parent" not in values]
        if len(tops) != 1 or tops[0]["key"].casefold() in self._items:
            return None
        top, visible = tops[0], Project.objects.visible_to(self.user)
        roots = Item.objects.filter(parent=None, project__in=visible)
        known = top["name"] == self._root.name or top["key"] in self._root.keys_elsewhere
        return top if known or roots.filter(key=top["key"], name=top["name"]).exists() else None

    def plan(self, sheet: Sheet, faults: Faults) -> Plan:
        items = self.project.items.select_related("parent")
        self._items: dict[str, Item] = {item.key.casefold(): item for item in items}
        self._root: Item = next(item for item in items if item.parent_id is None)
        plan = super().plan(sheet, faults)
        if top := self._top:
            plan.notes.append(
                f"{quoted(top['key'])} is taken as this project’s root, {self._root.key}. "
                f"To make it a part of the root, give --default parent={self._root.key}."
            )
        return plan

    def rows(self, sheet: Sheet, faults: Faults) -> dict[int, Values]:
        rows = super().rows(sheet, faults)
        _give_keys(rows)
        if sheet.has("parent"):
            if not sheet.has("key"):
                bom.name_nearest_parents(rows)
        elif sheet.has("outline"):
            bom.nest_by_outline(rows, sheet.name_of("outline"), faults)
        elif sheet.has("level"):
            bom.nest_by_level(rows, sheet.name_of("level"), faults)
        self._top = self._root_row(rows) if sheet.has("key") and sheet.has("parent") else None
        lines = {self.name_of(values): line for line, values in rows.items()}
        here = [vars(item) for key, item in self._items.items() if key not in lines]
        names = [
            lambda row, name=name: row.get(name, "") for name in ("key", "part_number", "name")
        ]
        find, column = (
            named("item", [*rows.values(), *here], *names)["read"],
            sheet.name_of("parent"),
        )
        root_keys = {key.casefold() for key in self._root.keys_elsewhere} - self._items.keys()
        root_keys |= {self._top["key"].casefold()} if self._top else set()
        above: dict[int, list[int]] = defaultdict(list)
        for line, values in rows.items():
            try:
                if "parent" in values:
                    values["parent"] = find(values["parent"])["key"]
                    above[line] += filter(None, [lines.get(values["parent"].casefold())])
                    if values["parent"].casefold() in root_keys:
                        values["parent"] = self._root.key
            except ValueError as error:
                faults.add(line, str(error).replace("project.", "project or file."), column=column)
        try:
            order = TopologicalSorter({line: above[line] for line in rows}).static_order()
            return {line: rows[line] for line in order}
        except CycleError as error:
            for line in error.args[1]:
                faults.add(line, f"{quoted(rows[line]['key'])} is part of itself.", column=column)
            return rows

    def add_many(self, rows: list[Values]) -> None:
        new = []
        for values in rows:
            if self._top and values["key"] == self._top["key"]:
                self._remember_root_key(values["key"])
            else:
                new.append({name: values[name] for name in values.keys() - {"level", "outline"}})
        create_items(self.user, self.project, new)

    def _remember_root_key(self, key: str) -> None:
        root = self.project.root_item
        kept = root.imported_columns | {Item.KEYS_ELSEWHERE: " ".join([*root.keys_elsewhere, key])}
        journal.update(self.user, "item.edited", root, {"imported_columns": kept})


def _give_keys(rows: dict[int, Values]) -> None:
    """Gives each row without a key a unique one, from its part number or name."""
    taken = {values["key"].casefold() for values in rows.values() if "key" in values}
    counts: dict[str, int] = defaultdict(lambda: 1)
    for values in (each for each in rows.values() if "key" not in each):
        words = re.sub(r"[\W_]+", " ", values.get("part_number") or values["name"])
        key = base = slugify(words).upper()[:34].strip("-") or "ITEM"
        while key.casefold() in taken:
            counts[base] += 1
            key = f"{base}-{counts[base]}"
        taken.add(key.casefold())
        values["key"] = key
