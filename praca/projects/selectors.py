from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.shortcuts import get_object_or_404

from praca.accounts.models import User
from praca.common.prepared import prepared_for_user
from praca.projects.models import Item, Project, StandIn, Unit, roles_held
from praca.projects.roles import Roles


def project_for(user: User, key: str) -> Project:
    """An outsider gets the same 404 as for a project that does not exist."""
    found: list[Project] = _spelt_exactly(user, key)
    if found:
        return found[0]
    return get_object_or_404(Project.objects.visible_to(user), key__iexact=key)


@prepared_for_user
def _spelt_exactly(user: User, key: str) -> Any:
    return Project.objects.visible_to(user).filter(key=key)


@prepared_for_user
def visible_ids(user: User) -> Any:
    return Project.objects.visible_to(user).values_list("pk", flat=True)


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
    children = defaultdict(list)
    for item in project.items.all():
        children[item.parent_id].append(item)
    stack = [(0, item) for item in reversed(children[top])]
    while stack:
        depth, item = stack.pop()
        yield depth, item
        stack += [(depth + 1, child) for child in reversed(children[item.pk])]


def find_unit(project: Project, reference: str) -> Unit:
    """By serial number, or by ITEM/serial where two items share one."""
    key, _, serial = reference.partition("/")
    named = Q(serial__iexact=reference) | Q(item__key__iexact=key, serial__iexact=serial)
    units = list(project.units.filter(named).select_related("item"))
    units = [unit for unit in units if str(unit) == reference] or units
    if not units and key.upper() in map(str.upper, project.root_item.keys_elsewhere):
        units = list(project.units.filter(item__parent=None, serial__iexact=serial))
    if not units:
        raise ValidationError(f"{project} has no unit “{reference}”.")
    if len(units) > 1:
        raise ValidationError(f"“{reference}” could be {' or '.join(map(str, units))}; say which.")
    return units[0]
