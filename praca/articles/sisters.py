"""The other units that may share a report's problem."""

import re

from django.core.exceptions import ValidationError

from praca.articles.workflow import MOST_AT_ONCE
from praca.common.models import caseless
from praca.hardware.structure import among
from praca.problems.models import Problem
from praca.projects.models import Item, Unit


def serial_order(serial: str) -> list[tuple[int, str]]:
    """Numbers count as numbers: SN9 comes before SN10, and equals SN009."""
    parts = re.split(r"([0-9]+)", caseless(serial))
    digits = [part.lstrip("0") for part in parts]
    return [(len(digits[n]), digits[n]) if n % 2 else (0, part) for n, part in enumerate(parts)]


def sisters(
    problem: Problem,
    item: Item,
    lot: str = "",
    revision: str = "",
    serial_from: str = "",
    serial_to: str = "",
) -> list[Unit]:
    """The item's units that meet every criterion given, less those that the report lists."""
    first, last = serial_order(serial_from), serial_order(serial_to)
    if serial_to and first > last:
        raise ValidationError({"serial_to": f"This comes before {serial_from}."})
    units = problem.project.units.filter(item=item).order_by()
    units = units.filter(lot__iexact=lot) if lot else units
    units = units.filter(revision__iexact=revision) if revision else units
    places = {pk: serial_order(serial) for pk, serial in units.values_list("pk", "serial")}
    found = {
        pk for pk, place in places.items() if first <= place and (not serial_to or place <= last)
    }
    if not found:
        raise ValidationError(f"No unit of {item} matches.")
    found -= set(problem.article_lines.filter(struck_out=False).values_list("unit", flat=True))
    if not found:
        raise ValidationError(f"{problem} lists every unit that matches already.")
    if len(found) > MOST_AT_ONCE:
        raise ValidationError(
            f"{len(found):,} units match. Add at most {MOST_AT_ONCE:,} at a time, by serial range."
        )
    chosen = Unit.objects.filter(among("pk", found)).select_related("item").order_by()
    return sorted(chosen, key=lambda unit: places[unit.pk])
