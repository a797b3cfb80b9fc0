"""From the parts that a trace found, up to all that holds them or once did."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from praca.common.wording import several
from praca.hardware.models import Installation, Lot
from praca.hardware.periods import FOREVER, Period
from praca.hardware.structure import STEP, Holders, among
from praca.projects.models import Unit
from praca.tracing.findings import Finding, Findings, Reason

_MOST_PATHS = 3


class Held(NamedTuple):
    """A part's stay somewhere inside a unit."""

    holders: tuple[int, ...]  # The ids of its parent, and so on up to that unit.
    period: Period
    unit_id: int | None
    lot_id: int | None = None
    quantity: int = 1


class Upwards:
    def __init__(self, unit_ids: Collection[int], lot_ids: Collection[int]) -> None:
        rows: Any = Installation.objects.standing().filter(among("lot", lot_ids))
        placed = list(rows.values_list("lot", "quantity", "parent", "date", "removed_on"))
        self._structure = structure = Holders({*unit_ids, *(row[2] for row in placed)})
        self.held: dict[int, list[Held]] = defaultdict(list)  # By the id of each holder.
        for unit in unit_ids:
            for stay in structure.stays_of(unit):
                self.held[stay.holders[-1]].append(Held(stay.holders, stay.period, unit))
        for lot, quantity, parent, start, end in placed:
            period = Period(start, end or FOREVER)
            self.held[parent].append(Held((parent,), period, None, lot, quantity))
            for stay in structure.stays_of(parent, period):
                held = Held((parent, *stay.holders), stay.period, None, lot, quantity)
                self.held[stay.holders[-1]].append(held)

    def holds_now(self, unit_id: int) -> bool:
        return any(each.period.end == FOREVER for each in self.held[unit_id])

    def outermost(self) -> list[int]:
        """The holders that were themselves in nothing, when one of their stays ended or today."""

        def is_top(unit: int, held: Held) -> bool:
            places = self._structure.places.get(unit, ())
            return not any(p.start <= held.period.end <= p.end for _, p in places)

        return [unit for unit, stays in self.held.items() if any(is_top(unit, s) for s in stays)]

    def reasons(self, unit_ids: Sequence[int]) -> dict[int, list[Reason]]:
        """What each of these holds or held, with the path down to it."""
        groups = {
            (unit, now): [s for s in self.held.get(unit, ()) if (s.period.end == FOREVER) == now]
            for unit in unit_ids
            for now in (True, False)
        }
        named = [stay for stays in groups.values() for stay in stays[:_MOST_PATHS]]
        ids = {pk for stay in named for pk in (*stay.holders, stay.unit_id) if pk}
        units = _names(Unit, ids, "serial")
        lots = _names(Lot, {stay.lot_id for stay in named if stay.lot_id}, "code")

        def described(stay: Held) -> str:
            part = units[stay.unit_id] if stay.unit_id else ""
            part = part or f"{stay.quantity:,} of lot {lots[stay.lot_id or 0]}"
            path = STEP.join([*(units[pk] for pk in reversed(stay.holders[:-1])), part])
            return path if stay.period.end == FOREVER else f"{path} {stay.period}"

        found: dict[int, list[Reason]] = defaultdict(list)
        for (unit, now), stays in groups.items():
            code, verb = ("holds", "Holds") if now else ("held", "Held")
            texts = [f"{verb} {described(stay)}" for stay in stays[:_MOST_PATHS]]
            if more := stays[_MOST_PATHS:]:
                texts.append(f"{verb} such parts in {several(len(more), 'more place')}")
            found[unit] += [Reason(code, text) for text in texts]
        return found


def _names(model: Any, ids: Collection[int], field: str) -> dict[int, str]:
    rows = model._base_manager.filter(among("pk", ids)).order_by()
    return {pk: f"{key}/{name}" for pk, key, name in rows.values_list("pk", "item__key", field)}


class UnitsAndHolders(Findings):
    """The units that were found, and then those that only hold or held something found."""

    def __init__(self, found: Findings, upwards: Upwards) -> None:
        super().__init__(found.records, found.ways)
        self.found, self.upwards, self.reached = found, upwards, found.reached

    @cached_property
    def ids(self) -> list[int]:
        return [*self.found.ids, *self.in_order(self.upwards.held.keys() - set(self.found.ids))]

    def __getitem__(self, part: slice) -> list[Finding]:
        findings = super().__getitem__(part)
        held = self.upwards.reasons([each.record.pk for each in findings])
        return [Finding(each.record, each.why + held[each.record.pk]) for each in findings]


class Outermost(Findings):
    """The vehicles, or loose assemblies, at the top. Those that still hold a part come first."""

    def __init__(self, units: Any, upwards: Upwards) -> None:
        super().__init__(units, ())
        self.upwards = upwards

    @cached_property
    def ids(self) -> list[int]:
        ordered = self.in_order(self.upwards.outermost())
        return sorted(ordered, key=lambda pk: not self.upwards.holds_now(pk))

    def __getitem__(self, part: slice) -> list[Finding]:
        held = self.upwards.reasons(self.ids[part])
        return [Finding(each.record, held[each.record.pk]) for each in super().__getitem__(part)]
