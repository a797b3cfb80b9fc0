"""The rows of an as-built list: one level of it, or what a search finds at any depth."""

import datetime
from collections.abc import Sequence
from typing import NamedTuple

from django.db.models import Count

from praca.hardware.models import Installation
from praca.hardware.structure import Contents, Holders, Part, among
from praca.projects.models import Unit


class Row(NamedTuple):
    part: Part
    holds: int  # How many installations are directly in it.
    within: str  # For a row that was searched for, the path to its parent.


def rows_of(parts: Sequence[Part], day: datetime.date, found_in: Contents | None) -> list[Row]:
    inside = Installation.objects.on(day).filter(
        among("parent", [part.unit_id for part in parts if part.unit_id])
    )
    counts = dict(inside.order_by().values_list("parent").annotate(Count("pk")))
    return [
        Row(
            part,
            counts.get(part.unit_id, 0),
            "" if found_in is None else found_in.path_to(found_in.units.get(part.parent_id)),
        )
        for part in parts
    ]


def search(contents: Contents, text: str) -> list[Part]:
    words = text.casefold().split()

    def matches(part: Part) -> bool:
        texts = (part.name, part.item_name, part.part_number, part.lot_code, part.position)
        described = " ".join(texts).casefold()
        return all(word in described for word in words)

    return [part for _, part in contents.walk() if matches(part)]


def holders_of(unit: Unit, day: datetime.date) -> list[Unit]:
    """At the end of that day, from the outermost down to its parent."""
    ids = Holders([unit.pk]).on(unit.pk, day)
    found = unit.project.units.select_related("item").in_bulk(ids)
    return [found[pk] for pk in reversed(ids)]
