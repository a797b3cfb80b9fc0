from collections.abc import Collection, Iterable
from typing import Any, Self

from django import forms
from django.core.exceptions import ValidationError
from django.db import models


class Role(models.TextChoices):
    VIEWER = "viewer", "Viewer"
    REPORTER = "reporter", "Reporter"
    ENGINEER = "engineer", "Project engineer"
    SMA = "sma", "S&MA"
    ASSURANCE_MANAGER = "assurance_manager", "Assurance manager"
    PROJECT_MANAGER = "project_manager", "Project manager"
    ADMIN = "admin", "Project administrator"


class GuestRole(models.TextChoices):
    """Kept out of `Role`, so that no check of a member's roles can let a guest through."""

    GUEST = "guest", "Guest"


Roles = frozenset[Role]

# Each set names its roles, so that a new role can do only what a viewer can until it is added.
SIGNERS = frozenset({Role.ENGINEER, Role.SMA, Role.ASSURANCE_MANAGER, Role.PROJECT_MANAGER})
CONTRIBUTORS = SIGNERS | {Role.ADMIN}
# Who may record what happened: file, attach, comment, log runs, and own corrective actions.
REPORTERS = CONTRIBUTORS | {Role.REPORTER}
ADMINS = frozenset({Role.ADMIN})
ASSURANCE = frozenset({Role.SMA})
EVERYONE = frozenset(Role)
TREE_EDITORS = frozenset({Role.ADMIN, Role.ENGINEER, Role.PROJECT_MANAGER})


class HeldRoles(frozenset[Role]):
    """One person's roles on a project, and the absent people for whom they hold any of them."""

    own: Roles
    lent: tuple[tuple[Role, int], ...]

    def __new__(cls, own: Iterable[Role], lent: Iterable[tuple[Role, int]] = ()) -> Self:
        """`lent` pairs each role held as a stand-in with the id of the absent person."""
        own, lent = frozenset(own), tuple(lent)
        held = super().__new__(cls, own | {role for role, _ in lent})
        held.own, held.lent = own, lent
        return held


def lent_roles(held: Roles) -> tuple[tuple[Role, int], ...]:
    return held.lent if isinstance(held, HeldRoles) else ()


def own_roles(held: Roles) -> Roles:
    return held.own if isinstance(held, HeldRoles) else held


def stands_in_for(held: Roles, role: Role) -> list[int]:
    """The ids of the absent people who have lent this role."""
    return [absent for lent, absent in lent_roles(held) if lent == role]


def apart_from(held: Roles, people: Collection[int]) -> Roles:
    """Without any role that is held only as a stand-in for the people with these ids."""
    return own_roles(held) | {role for role, absent in lent_roles(held) if absent not in people}


def in_words(roles: Roles) -> str:
    """Such as "Project engineer, S&MA or Project manager"."""
    if roles == EVERYONE:
        return "Anyone on the project"
    if roles >= CONTRIBUTORS:
        return f"Any role but {in_words(EVERYONE - roles)}"
    *others, last = [str(role.label) for role in Role if role in roles]
    return f"{', '.join(others)} or {last}" if others else last


def needed_in_words(roles: Roles) -> str:
    """What follows "needs", such as "S&MA" or "a role other than Viewer"."""
    if CONTRIBUTORS <= roles < EVERYONE:
        return f"a role other than {in_words(EVERYONE - roles)}"
    return in_words(roles)


class RolesField(models.JSONField):
    """A list of roles, kept in the order of `Role` and without repeats."""

    names = dict(Role.choices)

    def to_python(self, value: Any) -> list[str]:
        if not isinstance(value, list | tuple) or any(role not in Role.values for role in value):
            raise ValidationError(f"Give a list of these roles: {', '.join(Role.values)}.")
        return [role for role in Role.values if role in value]

    def formfield(self, *args: Any, **kwargs: Any) -> Any:
        return forms.MultipleChoiceField(
            choices=Role.choices,
            widget=forms.CheckboxSelectMultiple,
            required=not self.blank,
            label=str(self.verbose_name).capitalize(),
            help_text=self.help_text,
        )
