"""Whether a report that names a lot has listed enough of it for its lines to speak for a part."""

from collections import Counter
from collections.abc import Collection
from functools import cached_property

from django.db.models import Count
from django.db.models.functions import Coalesce

from praca.articles.models import ArticleLine
from praca.common.search_keys import search_key
from praca.hardware.models import Lot
from praca.hardware.structure import Part, among
from praca.projects.models import Unit

LotKey = tuple[int, str]  # An item's id, and a code.


class ListedArticles:
    def __init__(self, reports: Collection[int]) -> None:
        self.units, self.quantities = set[tuple[int, int]](), Counter[tuple[int, LotKey]]()
        lines = ArticleLine.objects.standing().filter(among("problem", reports)).order_by()
        lot = Coalesce("unit__item", "lot__item"), Coalesce("unit__lot", "lot__code")
        for report, unit, item, code, quantity in lines.values_list(
            "problem", "unit", *lot, "quantity"
        ):
            self.units.add((report, unit))
            self.quantities[report, (item, search_key(code))] += quantity

    def cover(self, report: int, part: Part, affected: int | None) -> bool:
        """The part has its own line, or the lines add up to `affected`, or else the whole lot."""
        if part.unit_id and (report, part.unit_id) in self.units:
            return True
        lot = part.item_id, search_key(part.lot_code)
        listed = self.quantities[report, lot]
        return listed > 0 and listed >= (affected or self._sizes[lot])

    @cached_property
    def _sizes(self) -> Counter[LotKey]:
        items, sizes = {item for _, (item, _) in self.quantities}, Counter[LotKey]()
        units = Unit.objects.filter(among("item", items)).order_by()
        for item, code, count in units.values_list("item", "lot").annotate(Count("pk")):
            sizes[item, search_key(code)] += count
        lots = Lot.objects.filter(among("item", items)).exclude(quantity=None)
        for item, code, quantity in lots.values_list("item", "code", "quantity"):
            sizes[item, search_key(code)] = quantity or 0
        return sizes
