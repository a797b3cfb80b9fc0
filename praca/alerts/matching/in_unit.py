"""The matches in one unit: itself, what it holds, and what it may hold unrecorded."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from praca.alerts.matching.hardware import PART, UNIT, Hardware, Match
from praca.alerts.models import Alert
from praca.hardware.structure import STEP, Contents, Part


class Placed(NamedTuple):
    match: Match
    recorded: bool  # Otherwise this hardware may be in the unit, for all that the records say.
    part: Part | None  # It, or what may hold it. None is the unit itself.
    item_key: str = ""  # Of what is not recorded.

    def path_in(self, contents: Contents) -> str:
        return STEP.join(filter(None, (contents.path_to(self.part), self.item_key)))


def matches_in(contents: Contents, alerts: Sequence[Alert]) -> dict[int, list[Placed]]:
    """By the id of each alert. What is recorded comes first, and of that what is definite."""
    unit = contents.unit
    hardware = Hardware(unit.project_id, alerts)
    listed = hardware.listed_items
    units = [(pk, p.item_id, p.lot_code) for pk, p in contents.units.items() if p.item_id in listed]
    units += [(unit.pk, unit.item_id, unit.lot)] if unit.item_id in listed else []
    lots = [pk for pk, part in contents.lots.items() if part.item_id in listed]
    singly = [batch for each in units for batch in hardware.unit_batches([each])]
    held = hardware.matches([*singly, *hardware.lot_batches(lots)])

    wholes = _wholes(contents)
    lacking, places = _lacking(contents, hardware, wholes), dict[int, tuple[bool, Part | None]]()
    others = hardware.batches_of(lacking)
    for batch, found_on in hardware.defective_parts():
        if found_on in contents.unit_ids:
            places[batch.ids[0]] = True, contents.units.get(found_on or 0)
        elif not hardware.in_tree(batch.number):
            # Only this report shows that its item uses the part.
            above = _built_into(hardware, batch.item_id)
            if whole := next((wholes[pk] for pk in (batch.item_id, *above) if pk in wholes), None):
                places[batch.ids[0]] = False, contents.units.get(whole[0])
        if batch.ids[0] in places:
            others.append(batch)

    found: dict[int, list[Placed]] = {}
    for pk, unplaced in hardware.matches(others).items():
        placed = []
        for match in held[pk]:
            parts = contents.units if match.batch.kind == UNIT else contents.lots
            placed.append(Placed(match, True, parts.get(match.batch.ids[0])))
        for match in unplaced:
            batch = match.batch
            if batch.kind == PART:
                placed.append(Placed(match, *places[batch.ids[0]], batch.number))
            else:
                key = hardware.items[batch.item_id].key
                placed.append(Placed(match, False, lacking[batch.item_id], key))
        found[pk] = sorted(placed, key=_weight)
    return found


def _weight(each: Placed) -> tuple[bool, bool, str, int]:
    batch = each.match.batch
    return not each.recorded, not each.match.definite, batch.number, batch.ids[0]


def _wholes(contents: Contents) -> dict[int, list[int]]:
    """By item, the ids of its units here."""
    wholes = defaultdict(list, {contents.unit.item_id: [contents.unit.pk]})
    for pk, part in contents.units.items():
        wholes[part.item_id].append(pk)
    return dict(wholes)


def _built_into(hardware: Hardware, item_id: int) -> list[int]:
    """The items above this one, nearest first, as far as any ground equipment."""
    found = []
    for item in hardware.lineage(item_id):
        if item.ground_equipment or item.parent_id is None:
            break
        found.append(item.parent_id)
    return found


def _lacking(
    contents: Contents, hardware: Hardware, wholes: dict[int, list[int]]
) -> dict[int, Part | None]:
    """The listed items that the tree expects in some unit here that has none, with that unit."""
    holding = defaultdict[int, set[int]](set)
    for part in contents.parts:
        at = part if part.item_id in hardware.listed_items else None
        while at and at.parent_id not in holding[part.item_id]:
            holding[part.item_id].add(at.parent_id)
            at = contents.units.get(at.parent_id)
    lacking = {}
    for item in hardware.listed_items:
        expected_in = (pk for above in _built_into(hardware, item) for pk in wholes.get(above, ()))
        if without := next((pk for pk in expected_in if pk not in holding[item]), None):
            lacking[item] = contents.units.get(without)
    return lacking
