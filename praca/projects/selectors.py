from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404

from praca.accounts.models import User
from praca.common.models import caseless
from praca.common.orm.prepared import prepared_for_user
from praca.projects.models import Item, Project, StandIn, Unit, roles_held
from praca.projects.roles import Roles

MOST_WORDS = 8


def project_for(user: User, key: str) -> Project:
    """An outsider gets the same 404 as for a project that does not exist."""
    found: list[Project] = _spelt_exactly(user, key)
    if found:
        return found[0]
    return get_object_or_404(Project.objects.visible_to(user), key__iexact=key)


@prepared_for_user
def _spelt_exactly(user: User, key: str) -> QuerySet[Project]:
    return Project.objects.visible_to(user).filter(key=key)


@prepared_for_user
def visible_ids(user: User) -> QuerySet[Project, int]:
    return Project.objects.visible_to(user).values_list("pk", flat=True)


@prepared_for_user
def visible_names(user: User) -> QuerySet[Project, tuple[str, str]]:
    """The key and name of each project."""
    return Project.objects.visible_to(user).values_list("key", "name")


def roles_by_project(user: User) -> dict[int, Roles]:
    lent = StandIn.objects.filter(deputy=user).in_force()
    return {
        member.project_id: roles_held(
            user, member, [each for each in lent if each.project_id == member.project_id]
        )
        for member in user.memberships.filter(active=True)
    }


def walk_tree(project: Project, top: int | None = None) -> Iterator[tuple[int, Item]]:
    """The items below `top` (all of them by default), each after its parent, with its depth."""
    return walk_rows(project.items.all(), top)


def walk_rows(items: Iterable[Any], top: int | None = None) -> Iterator[tuple[int, Any]]:
    """The same, of anything with a `pk` and a `parent_id`."""
    children = defaultdict(list)
    for item in items:
        children[item.parent_id].append(item)
    stack = [(0, item) for item in reversed(children[top])]
    while stack:
        depth, item = stack.pop()
        yield depth, item
        stack += [(depth + 1, child) for child in reversed(children[item.pk])]


def items_holding(items: QuerySet[Item], words: str) -> QuerySet[Item]:
    """Those with each of the words in their name, key or part number."""
    for word in words.split()[:MOST_WORDS]:
        items = items.filter(
            Q(name__icontains=word) | Q(key__icontains=word) | Q(part_number__icontains=word)
        )
    return items


def find_unit(project: Project, reference: str) -> Unit:
    """By serial number, or by ITEM/serial where two items share one."""
    return UnitFinder(project).find(reference)


class UnitFinder:
    def __init__(self, project: Project) -> None:
        self.project = project

    def find(self, reference: str) -> Unit:
        key, _, serial = reference.partition("/")
        of_any_item = self._with_serial(serial) if serial else []
        units = self._with_serial(reference)
        units += [unit for unit in of_any_item if unit.item.key.upper() == key.upper()]
        units = [unit for unit in units if str(unit) == reference] or units
        if not units and of_any_item and key.upper() in self._root_keys_elsewhere:
            units = [unit for unit in of_any_item if unit.item.parent_id is None]
        if not units:
            raise ValidationError(f"{self.project} has no unit “{reference}”.")
        if len(units) > 1:
            names = " or ".join(map(str, units))
            raise ValidationError(f"“{reference}” could be {names}; say which.")
        return units[0]

    @cached_property
    def _root_keys_elsewhere(self) -> set[str]:
        return {key.upper() for key in self.project.root_item.keys_elsewhere}

    def _with_serial(self, serial: str) -> list[Unit]:
        return list(self.project.units.filter(serial__iexact=serial).select_related("item"))


class BulkUnitFinder(UnitFinder):
    """For many references: it reads the project's units once."""

    @cached_property
    def _by_serial(self) -> dict[str, list[Unit]]:
        found = defaultdict(list)
        for unit in self.project.units.select_related("item"):
            found[caseless(unit.serial)].append(unit)
        return found

    def _with_serial(self, serial: str) -> list[Unit]:
        units = self._by_serial.get(caseless(serial), [])
        if all(unit.serial == serial or (unit.serial + serial).isascii() for unit in units):
            return list(units)
        # Beyond ASCII, each database has its own idea of letter case.
        return super()._with_serial(serial)
