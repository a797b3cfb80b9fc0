"""A unit's as-built list as a file, and the columns that say where each unit is installed."""

import datetime
from collections.abc import Callable
from operator import attrgetter
from types import SimpleNamespace
from typing import Any

from django.http import QueryDict
from django.utils.text import slugify

from praca.exports.columns import ExportColumn, gathered
from praca.exports.listing import Listing, Selection
from praca.hardware.models import Installation
from praca.hardware.structure import Contents, Part, among
from praca.projects.models import Unit

_OF_A_PART = {
    "item": "item_key",
    "name": "item_name",
    "part_number": "part_number",
    "serial": "serial",
    "lot": "lot_code",
    "revision": "revision",
    "quantity": "quantity",
    "position": "position",
    "installed_on": "date",
}


def as_built_selection(unit: Unit, day: datetime.date | None) -> Selection:
    contents = Contents(unit, day)
    walked = {part.id: (depth, part) for depth, part in contents.walk()}

    def column(name: str, value: Callable[[Part], Any]) -> ExportColumn:
        return ExportColumn(name, (), lambda row: value(walked[row["pk"]][1]))

    def parent_of(part: Part) -> str:
        parent = contents.units.get(part.parent_id)
        return parent.name if parent else str(unit)

    columns = [
        ExportColumn("level", (), lambda row: walked[row["pk"]][0] + 1),
        *(column(name, attrgetter(field)) for name, field in _OF_A_PART.items()),
        column("installed_in", parent_of),
        column("path", contents.path_to),
    ]
    listing = Listing(
        "as-built",
        "As built",
        Installation,
        rows=lambda request, **_: Installation.objects.filter(among("pk", walked)),
        columns=lambda _: columns,
        order=lambda _: list(walked),
    )
    unfiltered = SimpleNamespace(project=unit.project, GET=QueryDict())
    name = slugify(f"{unit.item.key} {unit.serial}").upper()
    return Selection(listing, unfiltered, unit=name, as_of=f"at-{contents.day}")


def place_columns() -> list[ExportColumn]:
    """For a list of units: where each is now, as an import takes it."""

    def column(name: str, *paths: str) -> ExportColumn:
        def gather(ids: list[int]) -> dict[int, Any]:
            rows = Installation.objects.standing().filter(among("unit", ids), removed_on=None)
            return {
                unit: "/".join(values) if values[1:] else values[0]
                for unit, *values in rows.order_by().values_list("unit", *paths)
            }

        return gathered(name, gather)

    return [
        column("installed_in", "parent__item__key", "parent__serial"),
        column("installed_on", "date"),
        column("position", "position"),
    ]
