"""Matching alerts against a project's records. Any number of alerts take the same queries."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from praca.alerts.matching.limits import Limits, Marks, Verdict
from praca.alerts.matching.names import NameIndex
from praca.alerts.models import Alert
from praca.alerts.part_list import ListedPart
from praca.common.models import caseless
from praca.common.part_numbers import says_nothing
from praca.hardware.models import Lot
from praca.hardware.structure import among
from praca.problems.choices import ReportState
from praca.problems.models import DefectivePart
from praca.projects.models import Item, Unit

UNIT, LOT, ITEM, PART = "unit", "lot", "item", "defective_part"
NOUNS = {UNIT: "unit", LOT: "lot", ITEM: "item", PART: "defective part"}

# By recorded part number, each line that may mean it, and whether it certainly does.
Hits = dict[str, list[tuple[ListedPart, bool]]]


class TreeItem(NamedTuple):
    id: int
    parent_id: int | None
    key: str
    part_number: str
    ground_equipment: bool


class Batch(NamedTuple):
    """Records that are alike in all that an alert can name."""

    kind: str
    item_id: int  # Of a defective part, its report's.
    number: str
    marks: Marks
    ids: list[int]


class Match(NamedTuple):
    batch: Batch
    definite: bool
    why: str


class Hardware:
    def __init__(self, project_id: int, alerts: Sequence[Alert]) -> None:

        rows = Item.objects.filter(project=project_id).order_by()
        columns = ("pk", "parent", "key", "part_number", "ground_equipment")
        self.items = {row[0]: TreeItem._make(row) for row in rows.values_list(*columns)}
        self._unnumbered = {pk for pk, i in self.items.items() if says_nothing(i.part_number)}
        # Some trees use the part number as the key.
        self._numbers = {
            pk: item.key if pk in self._unnumbered else item.part_number
            for pk, item in self.items.items()
        }
        self._parts = (
            DefectivePart.objects.filter(problem__project=project_id, removed=False)
            .exclude(problem__state__in=(ReportState.DRAFT, ReportState.VOID))
            .order_by()
        )
        named = self._parts.exclude(part_number="", model="").values_list("part_number", "model")
        self._part_numbers = {number for pair in named.distinct() for number in pair}
        index = NameIndex([*self._numbers.values(), *self._part_numbers])
        self._hits = {alert.pk: _hits(alert, index) for alert in alerts}
        self._listed = {number for hits in self._hits.values() for number in hits}
        self.listed_items = {pk for pk, number in self._numbers.items() if number in self._listed}

    @property
    def unnumbered(self) -> int:
        """How many items, the root apart, have no part number."""
        return sum(self.items[pk].parent_id is not None for pk in self._unnumbered)

    def in_tree(self, number: str) -> bool:
        return bool(self._tree_index.find(number))

    @cached_property
    def _tree_index(self) -> NameIndex:
        return NameIndex(self._numbers[pk] for pk in self.listed_items)

    def lineage(self, item_id: int) -> Iterator[TreeItem]:
        item = self.items.get(item_id)
        while item:
            yield item
            item = self.items.get(item.parent_id or 0)

    @cached_property
    def lots(self) -> dict[int, tuple[int, Marks]]:
        """By id, the item and marks of each lot of a listed item."""
        rows = Lot.objects.filter(among("item", self.listed_items)).order_by()
        found = rows.values_list("pk", "item", "code", "supplier", "date_code")
        return {pk: (item, Marks(*marks)) for pk, item, *marks in found}

    @cached_property
    def _lots_by_code(self) -> dict[tuple[int, str], Marks]:
        return {(item, caseless(marks.lot)): marks for item, marks in self.lots.values()}

    def unit_batches(self, units: Iterable[tuple[int, int, str]]) -> list[Batch]:
        """From the id, item and lot of each unit."""
        alike = defaultdict(list)
        for pk, item, lot in units:
            alike[item, lot].append(pk)
        lots = self._lots_by_code
        return [
            self._batch(UNIT, item, lots.get((item, caseless(lot))) or Marks(lot), ids)
            for (item, lot), ids in alike.items()
        ]

    def lot_batches(self, ids: Iterable[int]) -> list[Batch]:
        return [self._batch(LOT, *self.lots[pk], [pk]) for pk in ids]

    def batches_of(self, items: Collection[int]) -> list[Batch]:
        """The units and lots of some listed items. One that has neither stands for itself."""
        units = Unit.objects.filter(among("item", items)).order_by()
        found = self.unit_batches(units.values_list("pk", "item", "lot"))
        found += self.lot_batches(pk for pk, (item, _) in self.lots.items() if item in items)
        bare = set(items) - {batch.item_id for batch in found}
        return found + [self._batch(ITEM, pk, Marks(), [pk]) for pk in bare]

    def _batch(self, kind: str, item: int, marks: Marks, ids: list[int]) -> Batch:
        return Batch(kind, item, self._numbers[item], marks, ids)

    def defective_parts(self) -> Iterator[tuple[Batch, int | None]]:
        """Those with a listed number, each with its report's unit."""
        if self._listed.isdisjoint(self._part_numbers):
            return
        rows: Any = self._parts.exclude(part_number="", model="").values_list(
            "pk", "problem__item", "problem__unit", "part_number", "model", "lot", "supplier"
        )
        for pk, item, unit, number, model, lot, supplier in rows:
            for each in {number, model} & self._listed:
                yield Batch(PART, item, each, Marks(lot, supplier), [pk]), unit

    def all_batches(self) -> list[Batch]:
        return [*self.batches_of(self.listed_items), *(each for each, _ in self.defective_parts())]

    def matches(self, batches: Sequence[Batch]) -> dict[int, list[Match]]:
        """By the id of each alert."""
        limits, by_number = Limits({batch.marks for batch in batches}), defaultdict(list)
        for batch in batches:
            by_number[batch.number].append(batch)
        return {
            pk: _each_once(
                Match(batch, *verdict)
                for number, lines in hits.items()
                for batch in by_number.get(number, ())
                if (verdict := self._judge(batch, lines, limits))
            )
            for pk, hits in self._hits.items()
        }

    def _judge(
        self, batch: Batch, lines: list[tuple[ListedPart, bool]], limits: Limits
    ) -> Verdict | None:
        found = None
        for line, certain in lines:
            if not (verdict := limits.judge(line, batch.marks)):
                continue
            if batch.kind != PART and batch.item_id in self._unnumbered:
                certain, why = False, f"It has no part number, but its key fits {line.part_number}."
            elif not certain:
                why = f"Part number {batch.number} is close to the listed {line.part_number}."
            elif "*" in line.part_number:
                why = f"Part number {batch.number} fits {line.part_number}."
            else:
                why = f"Part number {batch.number} is listed."
            if certain and verdict.definite:
                return Verdict(True, f"{why} {verdict.why}".strip())
            found = found or Verdict(False, f"{why} {verdict.why}".strip())
        return found


def _hits(alert: Alert, index: NameIndex) -> Hits:
    hits: Hits = defaultdict(list)
    for line in alert.listed:
        for number, certain in index.find(line.part_number).items():
            hits[number].append((line, certain))
    return hits


def _each_once(matches: Iterable[Match]) -> list[Match]:
    """A defective part can match by its number and by its model."""
    ranked = sorted(matches, key=lambda match: match.definite)
    return list({(match.batch.kind, match.batch.ids[0]): match for match in ranked}.values())
