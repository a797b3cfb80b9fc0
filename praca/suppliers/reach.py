"""Which reports, lots and article lines are a supplier's. Nothing of it is stored."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.db.models import Q, QuerySet

from praca.articles.choices import LineDisposition, LineState
from praca.articles.models import ArticleLine
from praca.common.models import caseless
from praca.common.search_keys import SearchKey
from praca.problems.models import DefectivePart, Problem
from praca.projects.models import Project
from praca.suppliers.models import RequestState, Supplier, SupplierRequest

LOT_OF_LINE = ("lot", "unit__item", "unit__lot")


def lines_at_fault(project: Project) -> Any:
    """A cleared article was good, and a retrofit only takes a fix."""
    lines = ArticleLine.objects.filter(project=project).standing()
    return lines.exclude(state=LineState.CLEARED).exclude(disposition=LineDisposition.RETROFIT)


class Sources:
    """A project's confirmed spellings and its lots, by id."""

    def __init__(self, project: Project, only: Supplier | None = None) -> None:
        self.project = project
        spellings = (only.spellings if only else project.supplier_spellings).filter(removed=False)
        self.supplier_of_text: dict[str, int] = dict(spellings.values_list("text", "supplier"))
        self.supplier_of_lot: dict[int, int] = {}
        self.received: dict[int, int] = {}
        # By the item's id, and by its part number.
        self._lots: dict[tuple[int | str, str], int] = {}
        self.texts = spellings.values("text")
        lots = project.lots.filter(supplier__in=self.texts).order_by()
        self.codes = lots.values_list(SearchKey("code"))  # For a query to narrow its rows by.
        for pk, text, item, number, code, quantity in lots.values_list(
            "pk", "supplier", "item", "item__part_number", "code", "quantity"
        ):
            if text not in self.supplier_of_text:  # It was matched between the two reads.
                continue
            self.supplier_of_lot[pk], self.received[pk] = self.supplier_of_text[text], quantity or 0
            self._lots[item, caseless(code)] = pk
            if number:
                self._lots[caseless(number), caseless(code)] = pk

    def lot(self, item: int | str | None, code: str | None) -> int | None:
        """A code alone names no lot: two items' lots can share one."""
        return self._lots.get((item, caseless(code))) if item and code else None

    def lot_of_line(self, lot: int | None, item: int | None, code: str | None) -> int | None:
        """From the values of `LOT_OF_LINE`."""
        return lot if lot in self.supplier_of_lot else self.lot(item, code)


class Reach:
    """By supplier, which of these reports concern it, and which of its lots they name."""

    def __init__(self, sources: Sources, reports: QuerySet[Problem]) -> None:
        self.sources, self._reports = sources, reports.order_by()
        self.reports: dict[int, set[int]] = defaultdict(set)
        self.lots: dict[int, set[int]] = defaultdict(set)
        for report, supplier in self._named():
            self.reports[supplier].add(report)
        for report, lot in self._lots_named() if sources.supplier_of_lot else ():
            if lot:
                self.reports[sources.supplier_of_lot[lot]].add(report)
                self.lots[sources.supplier_of_lot[lot]].add(lot)

    @property
    def _parts(self) -> Any:
        return DefectivePart.objects.filter(problem__in=self._reports, removed=False).order_by()

    def _named(self) -> Iterator[tuple[int, int]]:
        matched = self.sources.supplier_of_text
        parts = self._parts.filter(supplier__in=self.sources.texts)
        for report, text in parts.values_list("problem", "supplier") if matched else ():
            if text in matched:
                yield report, matched[text]
        requests = SupplierRequest.objects.filter(problem__in=self._reports)
        yield from requests.exclude(state=RequestState.CANCELLED).values_list("problem", "supplier")

    def _lots_named(self) -> Iterator[tuple[int, int | None]]:
        sources = self.sources
        keyed = self._reports.alias(own=SearchKey("lot_affected"), of_unit=SearchKey("unit__lot"))
        filed = keyed.filter(Q(own__in=sources.codes) | Q(of_unit__in=sources.codes))
        for report, item, code, unit_item, unit_lot in filed.values_list(
            "pk", "item", "lot_affected", "unit__item", "unit__lot"
        ):
            yield report, sources.lot(item, code)
            yield report, sources.lot(unit_item, unit_lot)
        parts = self._parts.alias(key=SearchKey("lot")).filter(key__in=sources.codes)
        for report, item, number, code in parts.values_list(
            "problem", "problem__item", "part_number", "lot"
        ):
            yield report, sources.lot(caseless(number) or item, code)
        lines = lines_at_fault(sources.project).filter(problem__in=self._reports)
        for report, *lot in lines.values_list("problem", *LOT_OF_LINE):
            yield report, sources.lot_of_line(*lot)
