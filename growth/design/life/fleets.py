"""Every item that has units, with its fleet leaders and limits."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from django.db.models import Q, QuerySet

from growth.design.life.ages import Ageing
from growth.design.life.limits import WARNED, limits_in_force, standings
from growth.design.life.logbooks import Tree, read_logbooks
from growth.models.campaign import Clock
from praca.common.types import Json
from praca.projects.models import Item, Project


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


def items_with_life(project: Project) -> QuerySet[Item]:
    """Those that `overview` lists."""
    limited = project.life_limits.filter(withdrawn=False).values("item")
    items = project.items.filter(Q(pk__in=project.units.values("item")) | Q(pk__in=limited))
    return items.order_by("key")


def overview(project: Project, only: Collection[Item] | None = None) -> Json:
    """With `only`, it lists just those items. Its warnings are always of the whole project."""
    limits = limits_in_force(project)
    read = None if only is None else {each.pk for each in (*only, *(e.item for e in limits))}
    books = read_logbooks(Tree(project), read)
    by_item = defaultdict(list)
    for book in books:
        by_item[book.unit.item].append(book)
    if (items := only) is None:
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
