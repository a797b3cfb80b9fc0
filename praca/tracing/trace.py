"""Everything that a part number, lot, supplier or serial number touches."""

from functools import cached_property
from typing import Any

from django.db import models
from django.db.models import TextField, Value
from django.db.models.functions import Cast, Concat, Trim, Upper

from praca.tracing.findings import Findings, Way
from praca.tracing.matching import equal, names
from praca.tracing.scope import Scope

LONGEST_VALUE = 200


class By(models.TextChoices):
    PART = "part", "Part number"
    LOT = "lot", "Lot"
    SUPPLIER = "supplier", "Supplier"
    SERIAL = "serial", "Serial number"


# Where each kind of record keeps each kind of value.
ON_PART = {By.PART: "part_number", By.LOT: "lot", By.SUPPLIER: "supplier", By.SERIAL: "serial"}
ON_DISCREPANCY = {By.PART: "part_number", By.LOT: "lot", By.SUPPLIER: "supplier"}
ON_UNIT = {By.PART: "item__part_number", By.LOT: "lot", By.SERIAL: "serial"}


class Trace:
    def __init__(self, scope: Scope, by: By, value: str) -> None:
        self.scope, self.by, self.value = scope, by, value
        self.this = f"this {by.label.lower()}"
        self._parts = self._holding(scope.parts, ON_PART)
        self._units = self._holding(scope.units, ON_UNIT)

    def _holding(self, rows: Any, fields: dict[By, str]) -> Any:
        return rows.filter(equal(fields[self.by], self.value)) if self.by in fields else rows.none()

    def _through_hardware(self, records: Any) -> list[Way]:
        """For reports and discrepancies, which both name an item and perhaps a unit."""
        of_unit = records.filter(unit__in=self._units)
        ways = [Way("unit", of_unit, "pk", f"Its unit, {{}}, has {self.this}", "unit__serial")]
        if self.by == By.PART:
            items = self.scope.items.filter(equal("part_number", self.value))
            says = f"Its item, {{}}, has {self.this}"
            ways.append(Way("item", records.filter(item__in=items), "pk", says, "item__name"))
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
            own = scope.reports.filter(equal("lot_affected", self.value))
            ways.append(Way("own", own, "pk", f"Was filed against {this}"))
        if self.by != By.SUPPLIER:
            named = scope.reports.filter(names("identifier", self.value))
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
        reports = scope.reports.filter(pk__in=self.reports.keys)
        entries = scope.discrepancies.filter(pk__in=self.discrepancies.keys)
        runs = scope.failed_runs.filter(problem__in=self.reports.keys)
        ways = [
            Way("own", self._units, "pk", f"Has {self.this}"),
            Way("report", reports, "unit", "Named by {}", "number"),
            Way("run", runs, "unit", "Failed in a run reported in {}", "problem__number"),
            Way("discrepancy", entries, "unit", "Named by {}", "number"),
        ]
        if self.by != By.SERIAL:
            serials = self._parts.values_list(_serial_within("problem__project"))
            listed = scope.units.alias(key=_serial_within("project")).filter(key__in=serials)
            says = f"Has the serial number of a defective part with {self.this}"
            ways.append(Way("part", listed, "pk", says))
        return Findings(scope.units, ways)

    @cached_property
    def waivers(self) -> Findings:
        waivers, cover = self.scope.waivers, self.scope.cover.filter(unit__in=self.units.keys)
        named = waivers.filter(names("other_articles", self.value))
        written = waivers.filter(problem__in=self.reports.keys)
        ways = [
            Way("unit", cover, "waiver", "Covers unit {}", "unit__serial"),
            Way("other_articles", named, "pk", "Covers “{}”", "other_articles"),
            Way("report", written, "pk", "Written for {}", "problem__number"),
        ]
        return Findings(waivers, ways)

    @property
    def by_type(self) -> dict[str, Findings]:
        return {
            "report": self.reports,
            "discrepancy": self.discrepancies,
            "waiver": self.waivers,
            "unit": self.units,
        }


def _serial_within(project: str) -> Concat:
    """A serial number means something only in its own project."""
    parts = Cast(project, TextField()), Value("/"), Upper(Trim("serial"))
    return Concat(*parts, output_field=TextField())
