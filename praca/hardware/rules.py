"""A unit is in one place at a time and never inside itself, on any date."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from django.core.exceptions import ValidationError
from django.db.models import Sum

from praca.common.wording import first_few
from praca.hardware.models import Installation
from praca.hardware.periods import FOREVER, Period
from praca.hardware.structure import STEP, Holders
from praca.projects.models import Unit
from praca.projects.tree import Tree

Names = Callable[[Sequence[int]], list[str]]  # From units' ids.


def period_of(row: Installation) -> Period:
    return Period(row.date, row.removed_on or FOREVER)


def objections(rows: Sequence[Installation]) -> Iterator[tuple[int, ValidationError]]:
    """For each row that cannot stand, its place and why. Each is taken with those before it.

    A row that is saved already is taken in place of what is stored. A unit that is not saved yet
    needs a negative id of its own.
    """
    units = {pk for row in rows for pk in (row.unit_id, row.parent_id) if pk}
    structure = Holders(units)
    stored = Installation.objects.standing().filter(pk__in=[row.pk for row in rows if row.pk])
    for old in stored.exclude(unit=None):
        places, place = structure.places[old.unit_id or 0], (old.parent_id, period_of(old))
        if place in places:
            places.remove(place)
    names = partial(_names, rows)
    for number, row in enumerate(rows):
        if row.unit_id is None:
            continue
        if objection := _in_two_places(structure, row, names) or _inside_itself(
            structure, row, names
        ):
            yield number, ValidationError({"unit": objection})
        else:
            structure.places[row.unit_id].append((row.parent_id, period_of(row)))


def _names(rows: Sequence[Installation], ids: Sequence[int]) -> list[str]:
    units = Unit.objects.select_related("item").in_bulk(ids)
    if unsaved := set(ids) - units.keys():
        units |= {row.parent_id: row.parent for row in rows if row.parent_id in unsaved}
        units |= {row.unit.pk: row.unit for row in rows if row.unit_id in unsaved and row.unit}
    return [str(units.get(pk, "a new unit")) for pk in ids]


def _in_two_places(structure: Holders, row: Installation, names: Names) -> str:
    for parent, period in structure.places.get(row.unit_id or 0, ()):
        if period.overlaps(period_of(row)):
            where = f"{row.unit} is recorded in {names([parent])[0]} {period}"
            if parent == row.parent_id:
                return f"{where} already."
            return f"{where}, and cannot be in two places at once. Record its removal first."
    return ""


def _inside_itself(structure: Holders, row: Installation, names: Names) -> str:
    waiting = [([row.parent_id], period_of(row))]
    while waiting:
        path, during = waiting.pop()
        if path[-1] == row.unit_id:
            loop = STEP.join(names([*reversed(path), path[-1]]))
            return f"{row.unit} would be inside itself on {during.start}: {loop}."
        waiting += [
            ([*path, parent], period.shared_with(during))
            for parent, period in structure.places.get(path[-1], ())
            if period.overlaps(during) and parent not in path
        ]
    return ""


def is_below(tree: Tree, row: Installation) -> bool:
    item, whole = row.part.item_id, row.parent.item_id
    return item != whole and tree.within(item, whole)


def warnings_about(row: Installation) -> list[str]:
    """What is probably a slip, but may be true."""
    found, item, whole = [], row.part.item, row.parent.item
    if not is_below(Tree(row.project), row):
        found.append(f"{item} is not below {whole} in the product tree.")
    now = Installation.objects.standing().filter(removed_on=None)
    if row.position and not row.removed_on:
        others = now.filter(parent=row.parent, position__iexact=row.position).exclude(pk=row.pk)
        if names := [each.part_name for each in others.select_related("unit__item", "lot__item")]:
            found.append(f"Position “{row.position}” also holds {first_few(names, 3)}.")
    if row.lot and row.lot.quantity is not None:
        used = now.filter(lot=row.lot).aggregate(total=Sum("quantity"))["total"] or 0
        if used > row.lot.quantity:
            found.append(f"{used:,} are installed from a lot of {row.lot.quantity:,}.")
    return found
