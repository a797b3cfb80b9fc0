"""Every item that has units, with its fleet leaders and limits."""

from collections import defaultdict
from collections.abc import Iterable

from growth.design.life.ages import Ageing
from growth.design.life.limits import WARNED, limits_in_force, standings
from growth.design.life.logbooks import Tree, read_logbooks
from growth.models.campaign import Clock
from praca.common.types import Json
from praca.projects.models import Project


def fleet_leader(ageings: Iterable[Ageing]) -> Json | None:
    """The oldest unit, in service or not. It may have been repaired on the way."""
    oldest = max(ageings, key=lambda each: each.age or 0, default=None)
    if oldest is None or not oldest.age:
        return None
    unit = oldest.book.unit
    return {
        "unit": str(unit),
        "unit_id": unit.pk,
        "serial": unit.serial,
        "age": float(oldest.age),
        "at_least": bool(oldest.lacks),
        "failures": sum(each.is_fault and not each.dropped for each in oldest.book.reports),
        "retired": bool(oldest.book.retired_on),
    }


def overview(project: Project) -> Json:
    books, limits = read_logbooks(Tree(project)), limits_in_force(project)
    by_item = defaultdict(list)
    for book in books:
        by_item[book.unit.item].append(book)
    items = sorted({*by_item, *(limit.item for limit in limits)}, key=lambda item: item.key)
    stand = standings(limits, books)
    return {
        "items": [
            {
                "item": item.key,
                "item_id": item.pk,
                "name": item.name,
                "units": len(by_item[item]),
                "fleet_leaders": {
                    clock: fleet_leader(Ageing(book, clock) for book in by_item[item])
                    for clock in Clock.values
                },
                "limits": [
                    {"id": limit.pk, "clock": limit.clock, "limit": limit.limit}
                    for limit in limits
                    if limit.item_id == item.pk
                ],
            }
            for item in items
        ],
        "warnings": [each for each in stand if each["state"] in WARNED],
        "unknown": [each for each in stand if each["state"] == "unknown"],
    }
