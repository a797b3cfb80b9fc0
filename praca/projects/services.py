import datetime
from collections.abc import Sequence
from contextlib import ExitStack
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.db.models.functions import Lower

from praca.accounts.invitations import create_and_invite
from praca.accounts.models import Invitation, User
from praca.accounts.services import require_site_admin
from praca.common.models import assign, caseless
from praca.common.orm.bulk import assign_ids
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.journal import signing
from praca.journal.models import SITE_CHAIN
from praca.projects.access import writing
from praca.projects.guest_terms import membership_values
from praca.projects.models import Item, Membership, Project, StandIn, Unit
from praca.projects.roles import ADMINS, CONTRIBUTORS, TREE_EDITORS, GuestRole, Role, Roles
from praca.projects.signals import (
    checked_edit,
    guest_left,
    signed_mentions_of_unit,
    tree_changed,
    unit_leaving_lot,
    unit_moved,
    unit_moving,
)
from praca.projects.unit_items import records_naming

PROJECT_FIELDS = ("name", "description", "status_title", "marking")
PROJECT_RULES = ("approve_inputs",)
# The step of the signature that turns that rule off.
APPROVAL_WAIVED = "waiver_of_input_approval"
ITEM_FIELDS = ("name", "key", "parent", "part_number", "revision", "ground_equipment")
UNIT_FIELDS = ("serial", "lot", "revision", "notes")
_UNIT_EDITS = ("item", *UNIT_FIELDS)


@transaction.atomic
def create_project(user: User, key: str, **values: Any) -> Project:
    require_site_admin(user)
    journal.lock(SITE_CHAIN)
    project = Project(key=key)
    assign(project, values, PROJECT_FIELDS + PROJECT_RULES)
    journal.create(user, "project.created", project)
    journal.create(user, "item.created", Item(project=project, key=key, name=project.name))
    return project


def edit_project(user: User, project: Project, version: int, **values: Any) -> Project:
    with writing(user, project, ADMINS):
        project = Project.objects.get(pk=project.pk)
        project.check_version(version)
        if project.approve_inputs and not values.get("approve_inputs", True):
            message = "Turning this off takes S&MA’s signature, under Campaigns."
            raise ValidationError({"approve_inputs": message})
        allowed = PROJECT_FIELDS + PROJECT_RULES
        if "approve_inputs" in journal.update(
            user, "project.edited", project, values, allowed=allowed
        ):
            signing.supersede(user, project, [APPROVAL_WAIVED], "The rule is on again.")
        return project


def set_roles(
    user: User,
    project: Project,
    member: User,
    roles: list[str],
    version: int | None = None,
    guest_until: datetime.date | None = None,
) -> Membership:
    """Give a person exactly these roles; none takes them off. `version` is the project's."""
    with writing(user, project, ADMINS):
        project = Project.objects.get(pk=project.pk)
        if version is not None:
            project.check_version(version)
        membership = project.memberships.filter(user=member).first()
        values = membership_values(member, membership, roles, guest_until)
        noun = "guest" if values["guest_until"] else "member"
        if membership is None:
            if not roles:
                raise ValidationError({"roles": "Choose at least one role."})
            membership = Membership(project=project, user=member, **values)
            journal.create(user, f"{noun}.added", membership, subject=project)
            return membership
        verb = "access_changed" if values["guest_until"] else "roles_changed"
        action = f"{noun}.{verb if roles else 'removed'}"
        was_guest = membership.is_guest
        journal.update(user, action, membership, values, subject=project)
        _end_lapsed_stand_ins(user, project, member, frozenset(map(Role, membership.roles)))
        if not (was_guest and membership.is_guest):
            guest_left.send(Membership, membership=membership, actor=user)
        return membership


@transaction.atomic
def invite_guest(
    user: User,
    project: Project,
    username: str,
    guest_until: datetime.date | None = None,
    **account: str,
) -> Invitation:
    """In one step, so that the new account is never, even briefly, one of the site's own people."""
    invitation = create_and_invite(user, username, **account)
    set_roles(user, project, invitation.user, [GuestRole.GUEST], guest_until=guest_until)
    return invitation


def _end_lapsed_stand_ins(user: User, project: Project, member: User, roles: Roles) -> None:
    """Ends stand-ins that relied on a lost role, so that giving it back does not revive them."""
    lapsed = Q(absent=member) & ~Q(role__in=roles)
    lapsed |= Q() if roles & CONTRIBUTORS else Q(deputy=member)
    for stand_in in StandIn.objects.filter(lapsed, project=project):
        if not stand_in.over:
            values, why = {"ended": True}, f"The roles of {member} changed."
            journal.update(user, "stand_in.ended", stand_in, values, subject=project, reason=why)


def create_item(user: User, project: Project, **values: Any) -> Item:
    with writing(user, project, TREE_EDITORS):
        item = Item(project=project)
        assign(item, values, (*ITEM_FIELDS, "imported_columns"))
        item.parent = item.parent or project.root_item
        journal.create(user, "item.created", item)
        return item


def create_items(user: User, project: Project, rows: Sequence[dict[str, Any]]) -> list[Item]:
    """Many at once, whose keys the caller has found to be free.

    A `parent` is the key of a stored item or of an earlier row, so there can be no loop.
    """
    with writing(user, project, TREE_EDITORS):
        named = {values["parent"].lower() for values in rows if "parent" in values}
        stored = project.items.alias(lower_key=Lower("key")).filter(lower_key__in=named)
        known: dict[str, Item] = {item.key.lower(): item for item in stored}
        root, items = project.root_item, [Item(project=project) for _ in rows]
        assign_ids(items)
        for item, values in zip(items, rows, strict=True):
            parent = known.get(values["parent"].lower()) if "parent" in values else root
            if parent is None:
                raise ValidationError({"parent": f"{project} has no item “{values['parent']}”."})
            assign(item, values | {"parent": parent}, (*ITEM_FIELDS, "imported_columns"))
            known[item.key.lower()] = item
        journal.create_many(user, "item.created", items, clean=False)
        return items


def edit_item(user: User, item: Item, version: int, **values: Any) -> Item:
    with writing(user, item.project, TREE_EDITORS):
        item = Item.objects.get(pk=item.pk)
        item.check_version(version)
        if values.get("parent"):
            # The check for loops must walk today's tree, not the caller's copy of it.
            values["parent"] = Item.objects.get(pk=values["parent"].pk)
        elif "parent" in values and item.parent_id:
            raise ValidationError({"parent": "Choose the item that this one is part of."})
        with checked_edit(user, item, values):
            changed = journal.update(user, "item.edited", item, values, allowed=ITEM_FIELDS)
        if "parent" in changed:
            tree_changed.send(Item, project=item.project, actor=user)
        return item


def create_unit(
    user: User, project: Project, item: Item | None = None, *, reason: str = "", **values: Any
) -> Unit:
    with writing(user, project, TREE_EDITORS):
        unit = Unit(project=project, item=item or project.root_item)
        assign(unit, values, (*UNIT_FIELDS, "imported_columns"))
        journal.create(user, "unit.created", unit, reason=reason)
        return unit


def create_units(user: User, project: Project, rows: Sequence[dict[str, Any]]) -> list[Unit]:
    """Many at once, each with its `item`, whose serial numbers the caller has found to be free."""
    with writing(user, project, TREE_EDITORS):
        units = [Unit(project=project) for _ in rows]
        for unit, values in zip(units, rows, strict=True):
            assign(unit, values, (*_UNIT_EDITS, "imported_columns"))
        journal.create_many(user, "unit.created", units, clean=False)
        return units


def edit_unit(user: User, unit: Unit, version: int, *, reason: str = "", **values: Any) -> Unit:
    """Another `item` moves it, with its reports and minor discrepancies of the old item."""
    with writing(user, unit.project, TREE_EDITORS):
        unit = Unit.objects.get(pk=unit.pk)
        unit.check_version(version)
        if values.get("item", unit.item) != unit.item:
            unit_leaving_lot.send(Unit, unit=unit, field="item")
        elif caseless(values.get("lot", unit.lot)) != caseless(unit.lot):
            unit_leaving_lot.send(Unit, unit=unit, field="lot")
        with checked_edit(user, unit, values):
            if values.get("item", unit.item) != unit.item:
                _move_unit(user, unit, values, reason)
                return unit
            if values.get("serial", unit.serial) != unit.serial:
                _require_unsigned(unit, "serial")
            journal.update(user, "unit.edited", unit, values, allowed=_UNIT_EDITS, reason=reason)
        return unit


def _require_unsigned(unit: Unit, field: str) -> None:
    for _, signed in signed_mentions_of_unit.send(Unit, unit=unit, moving=field == "item"):
        if signed:
            raise ValidationError({field: f"{signed} names this unit, and its content is locked."})


def _move_unit(user: User, unit: Unit, values: dict[str, Any], reason: str) -> None:
    _require_unsigned(unit, "item")
    if any(rows.exists() for rows, _ in records_naming(unit).values()):
        reason = required_text("reason", reason, "Records name this unit. Say why it moves.")
    old_item = unit.item
    with ExitStack() as checks:
        answers: Any = unit_moving.send(Unit, unit=unit)
        for _, check in answers:
            checks.enter_context(check)
        journal.update(user, "unit.moved", unit, values, allowed=_UNIT_EDITS, reason=reason)
        why = f"Its unit was moved from {old_item} to {unit.item}: {reason}"
        unit_moved.send(Unit, unit=unit, old_item=old_item, actor=user, reason=why)
