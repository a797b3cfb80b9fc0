"""What a unit holds, and what holds it. Each level of the structure takes one query."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import Value
from django.db.models.functions import Coalesce
from django.utils import timezone

from praca.common.orm.prepared import Among, listed
from praca.hardware.models import Installation
from praca.hardware.periods import ALWAYS, FOREVER, Period
from praca.projects.models import Unit

STEP = " › "


class Part(NamedTuple):
    """One installation. It has a `unit_id` and `serial`, or a `lot_id`."""

    id: int
    parent_id: int
    unit_id: int | None
    lot_id: int | None
    item_id: int
    item_key: str
    item_name: str
    part_number: str
    serial: str | None
    revision: str | None
    lot_code: str  # A unit's too, if it has one.
    quantity: int
    position: str
    date: datetime.date

    @property
    def name(self) -> str:
        if self.unit_id:
            return f"{self.item_key}/{self.serial}"
        return f"lot {self.item_key}/{self.lot_code}"


_PART: tuple[Any, ...] = (
    "pk",
    "parent",
    "unit",
    "lot",
    *(
        Coalesce(f"unit__{name}", f"lot__{name}")
        for name in ("item", "item__key", "item__name", "item__part_number")
    ),
    "unit__serial",
    "unit__revision",
    Coalesce("unit__lot", "lot__code"),
    "quantity",
    "position",
    "date",
)


class _AmongThese(Among):
    """PostgreSQL hashes a constant array. That of `Among` it would parse again for each row."""

    def as_postgresql(self, compiler: Any, connection: Any, **context: Any) -> Any:
        column, ids = self.get_source_expressions()
        sql, params = compiler.compile(column)
        return f"{sql} = ANY(%s::bigint[])", [*params, f"{{{ids.value[1:-1]}}}"]


def among(column: str, ids: Collection[int]) -> Among:
    """A filter that takes any number of ids as one parameter."""
    return _AmongThese(column, Value(listed(ids)))


def parts_in(unit_ids: Collection[int], day: datetime.date) -> list[Part]:
    """What is directly in these units at the end of that day."""
    rows = Installation.objects.on(day).filter(among("parent", unit_ids)).order_by()
    parts = map(Part._make, rows.values_list(*_PART))
    return sorted(
        parts, key=lambda part: (part.item_name, part.position, part.serial or "", part.id)
    )


class Contents:
    """All that a unit holds at the end of a day, at any depth."""

    def __init__(self, unit: Unit, day: datetime.date | None = None) -> None:
        self.unit, self.day = unit, day or timezone.localdate()
        self.children: dict[int, list[Part]] = defaultdict(list)
        self.units: dict[int, Part] = {}  # By the id of each unit below this one.
        level = [unit.pk]
        while level:
            parts, level = parts_in(level, self.day), []
            for part in parts:
                self.children[part.parent_id].append(part)
                # The services allow no loop. This ends the walk even if one got in.
                if part.unit_id and part.unit_id != unit.pk and part.unit_id not in self.units:
                    self.units[part.unit_id] = part
                    level.append(part.unit_id)

    def __bool__(self) -> bool:
        return bool(self.parts)

    @cached_property
    def parts(self) -> list[Part]:
        return [part for parts in self.children.values() for part in parts]

    @cached_property
    def unit_ids(self) -> set[int]:
        """With the unit's own."""
        return {self.unit.pk, *self.units}

    @cached_property
    def lots(self) -> dict[int, Part]:
        """By the id of each lot of which a quantity is installed, one such place."""
        return {part.lot_id: part for part in reversed(self.parts) if part.lot_id}

    def walk(self) -> Iterator[tuple[int, Part]]:
        """Each part after its parent, with its depth from 0."""
        stack = [(0, part) for part in reversed(self.children.get(self.unit.pk, ()))]
        while stack:
            depth, part = stack.pop()
            yield depth, part
            if part.unit_id and self.units.get(part.unit_id) is part:
                stack += [(depth + 1, p) for p in reversed(self.children.get(part.unit_id, ()))]

    def path_to(self, part: Part | None) -> str:
        """From the unit down, as "STAGE/1 › ENGINE/4 › PUMP/7". None is the unit itself."""
        names = []
        while part:
            names.append(part.name)
            part = self.units.get(part.parent_id)
        return STEP.join([str(self.unit), *reversed(names)])


@dataclass(frozen=True)
class Stay:
    """A time for which a part was somewhere inside a unit."""

    holders: tuple[int, ...]  # The ids of its parent, and so on up to that unit.
    period: Period


class Holders:
    """Where some units have been, and where those places have been in turn, at any date."""

    def __init__(self, unit_ids: Collection[int]) -> None:
        self.places: dict[int, list[tuple[int, Period]]] = defaultdict(list)
        level, known = set(unit_ids), set(unit_ids)
        while level:
            rows: Any = Installation.objects.standing().filter(among("unit", level))
            level = set()
            for unit, parent, start, end in rows.values_list(
                "unit", "parent", "date", "removed_on"
            ):
                self.places[unit].append((parent, Period(start, end or FOREVER)))
                level.add(parent)
            level -= known
            known |= level

    def stays_of(self, unit_id: int, during: Period = ALWAYS) -> Iterator[Stay]:
        """In its parents, and in all above them. The days of installation and removal count."""
        waiting = [Stay((), during)]
        while waiting:
            stay = waiting.pop()
            for parent, period in self.places.get(
                stay.holders[-1] if stay.holders else unit_id, ()
            ):
                shared = period.shared_with(stay.period)
                if shared.start <= shared.end and parent not in (unit_id, *stay.holders):
                    waiting.append(Stay((*stay.holders, parent), shared))
                    yield waiting[-1]

    def on(self, unit_id: int, day: datetime.date) -> list[int]:
        """The ids of its parent at the end of that day, and so on upwards."""
        found: list[int] = []
        while True:
            places = self.places.get(found[-1] if found else unit_id, ())
            parent = next((pk for pk, period in places if period.start <= day < period.end), None)
            if parent is None or parent in found:
                return found
            found.append(parent)
