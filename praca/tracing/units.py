"""What has happened to one unit."""

from collections.abc import Sequence

from django.db.models import Case, Q, TextField, Value, When
from django.db.models.functions import Concat

from praca.projects.models import Unit
from praca.tracing.findings import Findings, Way
from praca.tracing.matching import equal
from praca.tracing.scope import Scope

LONGEST_REFERENCE = 200


def units_called(scope: Scope, reference: str) -> list[Unit]:
    """By serial number, or by ITEM/serial to choose among items that share one."""
    key, _, serial = reference.partition("/")
    of_item = equal("item__key", key) & equal("serial", serial)
    return list(scope.units.filter(of_item) or scope.units.filter(equal("serial", reference)))


def reports_of(scope: Scope, units: Sequence[Unit]) -> Findings:
    serials = {(unit.project_id, unit.serial) for unit in units}
    listed = Q(pk__in=[])
    for project, serial in serials:
        listed |= Q(problem__project=project) & equal("serial", serial)
    # Two items can share a serial number, so the reader needs the part number to tell which.
    part = Case(
        When(part_number="", then="name"),
        default=Concat("name", Value(" ("), "part_number", Value(")")),
        output_field=TextField(),
    )
    says = "Lists its serial number as a defective part: {}"
    ways = [
        Way("unit", scope.reports.filter(unit__in=units), "pk", "Names this unit"),
        Way("run", scope.failed_runs.filter(unit__in=units), "problem", "Failed run {}", "number"),
        Way("part", scope.parts.filter(listed), "problem", says, part),
    ]
    return Findings(scope.reports, ways)


def records_of(scope: Scope, unit: Unit) -> dict[str, Findings]:
    logged = Way("unit", scope.discrepancies.filter(unit=unit), "pk", "Names this unit")
    covered = Way("unit", scope.cover.filter(unit=unit), "waiver", "Covers this unit")
    return {
        "report": reports_of(scope, [unit]),
        "discrepancy": Findings(scope.discrepancies, [logged]),
        "waiver": Findings(scope.waivers, [covered]),
    }
