"""Everything that a part number, lot, supplier or serial number touches."""

from functools import cached_property, partial
from typing import Any

from django.db import models
from django.db.models import TextField, Value
from django.db.models.functions import Cast, Concat, Trim, Upper

from praca.common.search_keys import SearchKey
from praca.hardware.selectors import of_lots
from praca.tracing.findings import Findings, Way
from praca.tracing.matching import equal_to_any, names_any
from praca.tracing.scope import Scope
from praca.tracing.upwards import Outermost, UnitsAndHolders, Upwards
from praca.tracing.values import LONGEST_VALUE as LONGEST_VALUE
from praca.tracing.values import values_in


class By(models.TextChoices):
    PART = "part", "Part number"
    LOT = "lot", "Lot"
    SUPPLIER = "supplier", "Supplier"
    SERIAL = "serial", "Serial number"


# Where each kind of record keeps each kind of value.
ON_PART = {By.PART: "part_number", By.LOT: "lot", By.SUPPLIER: "supplier", By.SERIAL: "serial"}
ON_DISCREPANCY = {By.PART: "part_number", By.LOT: "lot", By.SUPPLIER: "supplier"}
ON_UNIT = {By.PART: "item__part_number", By.LOT: "lot", By.SERIAL: "serial"}
ON_LOT = {By.PART: "item__part_number", By.LOT: "code", By.SUPPLIER: "supplier"}


class Trace:
    def __init__(self, scope: Scope, by: By, value: str, *, literal: bool = False) -> None:
        """Unless it is `literal`, the value may be a list, and hold `*`."""
        self.scope, self.by, self.value = scope, by, value
        self.this = f"this {by.label.lower()}"
        values = [value] if literal else values_in(value)
        self._equal = partial(equal_to_any, values=values, wildcards=not literal)
        self._names = partial(names_any, values=values, wildcards=not literal)
        self._parts = self._holding(scope.parts, ON_PART)
        self._lots = self._holding(scope.lots, ON_LOT)
        if by == By.SUPPLIER:
            self._units = scope.units.filter(of_lots(self._lots))
        elif by == By.PART:
            self._units = scope.units.filter(item__in=self._items)
        else:
            self._units = self._holding(scope.units, ON_UNIT)

    @property
    def _items(self) -> Any:
        return self.scope.items.filter(self._equal("part_number"))

    def _holding(self, rows: Any, fields: dict[By, str]) -> Any:
        if self.by not in fields:
            return rows.none()
        return rows.filter(self._equal(fields[self.by]))

    def _through_hardware(self, records: Any) -> list[Way]:
        """For reports and discrepancies, which both name an item and perhaps a unit."""
        of_unit = records.filter(unit__in=self._units)
        ways = [Way("unit", of_unit, "pk", f"Its unit, {{}}, has {self.this}", "unit__serial")]
        if self.by == By.PART:
            says, of_item = f"Its item, {{}}, has {self.this}", records.filter(item__in=self._items)
            ways.append(Way("item", of_item, "pk", says, "item__name"))
        return ways

    @cached_property
    def reports(self) -> Findings:
        scope, this = self.scope, self.this
        runs = scope.failed_runs.filter(unit__in=self._units)
        raised = self._holding(scope.discrepancies, ON_DISCREPANCY)
        ways = [
            Way("part", self._parts, "problem", f"Defective part with {this}: {{}}", "name"),
            *self._through_hardware(scope.reports),
            Way("run", runs, "problem", f"Failed run {{}}, of a unit with {this}", "number"),
            Way("discrepancy", raised, "problem", f"Raised from {{}}, which has {this}", "number"),
        ]
        if self.by == By.LOT:
            own = scope.reports.filter(self._equal("lot_affected"))
            ways.append(Way("own", own, "pk", f"Was filed against {this}"))
        if self.by == By.SUPPLIER:
            codes = self._lots.order_by().values_list(SearchKey("code"))
            filed = scope.reports.alias(lot=SearchKey("lot_affected")).filter(lot__in=codes)
            says = f"Was filed against lot {{}}, from {this}"
            ways.append(Way("lot", filed, "pk", says, "lot_affected"))
        else:
            named = scope.reports.filter(self._names("identifier"))
            ways.append(Way("identifier", named, "pk", "Identified as “{}”", "identifier"))
        return Findings(scope.reports, ways)

    @cached_property
    def discrepancies(self) -> Findings:
        entries = self.scope.discrepancies
        own = Way("own", self._holding(entries, ON_DISCREPANCY), "pk", f"Has {self.this}")
        return Findings(entries, [own, *self._through_hardware(entries)])

    @cached_property
    def units(self) -> Findings:
        scope = self.scope
        reports, entries = self.reports.rows, self.discrepancies.rows
        runs = scope.failed_runs.filter(problem__in=self.reports.keys)
        ways = [
            Way("own", self._units, "pk", f"Has {self.this}"),
            Way("report", reports, "unit", "Named by {}", "number"),
            Way("run", runs, "unit", "Failed in a run reported in {}", "problem__number"),
            Way("discrepancy", entries, "unit", "Named by {}", "number"),
        ]
        if self.by != By.SERIAL:
            serials = self._parts.values_list(_serial_within("problem__project"))
            units = scope.units.alias(key=_serial_within("project"), indexed=SearchKey("serial"))
            likely = self._parts.values_list(SearchKey("serial"))
            listed = units.filter(indexed__in=likely, key__in=serials)
            says = f"Has the serial number of a defective part with {self.this}"
            ways.append(Way("part", listed, "pk", says))
        return Findings(scope.units, ways)

    @cached_property
    def waivers(self) -> Findings:
        waivers, cover = self.scope.waivers, self.scope.cover.filter(unit__in=self.units.keys)
        named = waivers.filter(self._names("other_articles"))
        written = waivers.filter(problem__in=self.reports.keys)
        ways = [
            Way("unit", cover, "waiver", "Covers unit {}", "unit__serial"),
            Way("other_articles", named, "pk", "Covers “{}”", "other_articles"),
            Way("report", written, "pk", "Written for {}", "problem__number"),
        ]
        return Findings(waivers, ways)

    @cached_property
    def lots(self) -> Findings:
        return Findings(self.scope.lots, [Way("own", self._lots, "pk", f"Has {self.this}")])

    @cached_property
    def _upwards(self) -> Upwards:
        return Upwards(self.units.ids, self.lots.ids)

    @cached_property
    def outermost(self) -> Findings:
        return Outermost(self.scope.units, self._upwards)

    @property
    def by_type(self) -> dict[str, Findings]:
        return {
            "report": self.reports,
            "discrepancy": self.discrepancies,
            "waiver": self.waivers,
            "unit": UnitsAndHolders(self.units, self._upwards),
        }


def _serial_within(project: str) -> Concat:
    """A serial number means something only in its own project."""
    parts = Cast(project, TextField()), Value("/"), Upper(Trim("serial"))
    return Concat(*parts, output_field=TextField())
