"""Matches as rows to show. Only the rows of one page are named and placed."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.utils import timezone

from praca.alerts.matching.hardware import ITEM, LOT, NOUNS, PART, UNIT, Match
from praca.alerts.standing import Standing
from praca.hardware.models import Installation, Lot
from praca.hardware.structure import STEP, Holders, among
from praca.problems.models import DefectivePart
from praca.projects.models import Item, Unit

MOST_PLACES = 5


class Found(NamedTuple):
    id: int
    match: Match
    new: bool  # Since the response.


class Place(NamedTuple):
    path: str
    url: str  # Of the outermost unit.
    quantity: int


@dataclass
class MatchRow:
    id: int
    kind: str
    name: str
    url: str
    definite: bool
    new: bool
    why: str
    places: list[Place] = field(default_factory=list)

    @property
    def noun(self) -> str:
        return NOUNS[self.kind].capitalize()

    @property
    def first_places(self) -> list[Place]:
        return self.places[:MOST_PLACES]

    @property
    def more_places(self) -> int:
        return len(self.places[MOST_PLACES:])

    @property
    def no_place(self) -> str:
        return {ITEM: "No units or lots recorded", PART: ""}.get(self.kind, "Not installed")


def in_order(standing: Standing) -> list[Found]:
    """New matches first, and then the definite ones."""
    fresh = standing.uncovered if standing.answer.response else ()
    new = {(match.batch.kind, pk) for match in fresh for pk in match.batch.ids}
    ranked = sorted(
        standing.matches,
        key=lambda m: (not m.definite, m.batch.number, m.batch.kind, m.batch.marks, m.batch.ids[0]),
    )
    found = [
        Found(pk, match, (match.batch.kind, pk) in new)
        for match in ranked
        for pk in sorted(match.batch.ids)
    ]
    return sorted(found, key=lambda each: not each.new) if new else found


def described(found: Sequence[Found]) -> list[MatchRow]:
    ids = defaultdict(list)
    for each in found:
        ids[each.match.batch.kind].append(each.id)
    sources: dict[str, Any] = {
        UNIT: Unit.objects.select_related("project", "item"),
        LOT: Lot.objects.select_related("project", "item"),
        ITEM: Item.objects.select_related("project"),
        PART: DefectivePart.objects.select_related("problem__project"),
    }
    records = {
        (kind, row.pk): row
        for kind, rows in sources.items()
        for row in rows.filter(among("pk", ids[kind]))
    }
    places, rows = _places(ids[UNIT], ids[LOT]), []
    for pk, (batch, definite, why), new in found:
        if record := records.get((batch.kind, pk)):  # An import may have been undone meanwhile.
            page = record.problem if batch.kind == PART else record
            name = f"{record}, on {page}" if batch.kind == PART else str(record)
            url, at = page.get_absolute_url(), places[batch.kind, pk]
            rows.append(MatchRow(pk, batch.kind, name, url, definite, new, why, at))
    return rows


def _places(units: list[int], lots: list[int]) -> dict[tuple[str, int], list[Place]]:
    """Where each is today."""
    today, amounts = timezone.localdate(), Counter[tuple[int, int]]()
    installed: Any = Installation.objects.on(today).filter(among("lot", lots))
    for lot, parent, quantity in installed.values_list("lot", "parent", "quantity"):
        amounts[lot, parent] += quantity
    holders = Holders({*units, *(parent for _, parent in amounts)})
    chains = [(UNIT, pk, holders.on(pk, today), 1) for pk in units]
    chains += [(LOT, lot, [pk, *holders.on(pk, today)], n) for (lot, pk), n in amounts.items()]
    above = Unit.objects.filter(among("pk", {pk for _, _, chain, _ in chains for pk in chain}))
    named = {unit.pk: unit for unit in above.select_related("project", "item")}
    places = defaultdict(list)
    for kind, pk, chain, quantity in chains:
        if path := [named[each] for each in reversed(chain) if each in named]:
            place = Place(STEP.join(map(str, path)), path[0].get_absolute_url(), quantity)
            places[kind, pk].append(place)
    return places
