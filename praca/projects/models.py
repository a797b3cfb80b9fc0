from collections.abc import Iterator
from typing import Any, ClassVar, Self, TypeVar

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse

from praca.accounts.models import User
from praca.common.fields import Prose, validate_key
from praca.common.models import Record, require_unique
from praca.projects.roles import Role, Roles, RolesField

Row = TypeVar("Row", bound=models.Model)


class InProjectQuerySet(models.QuerySet[Row]):
    """Every read starts at `visible_to`."""

    project_field = "project"

    def visible_to(self, user: User) -> Self:
        if user.is_admin:
            return self
        mine = Membership.objects.filter(user=user, active=True).values("project")
        return self.filter(**{f"{self.project_field}__in": mine})


class ProjectQuerySet(InProjectQuerySet["Project"]):
    project_field = "pk"


class Project(Record):
    key = models.CharField(
        max_length=20,
        validators=[validate_key],
        help_text="A short code that starts every report number, as in LV-0001. It cannot change.",
    )
    name = models.CharField(max_length=200)
    description = Prose(blank=True)

    objects = ProjectQuerySet.as_manager()

    class Meta:
        ordering = ["key"]
        constraints = [models.UniqueConstraint(Lower("key"), name="project_key_in_any_case")]

    def __str__(self) -> str:
        return self.key

    def get_absolute_url(self) -> str:
        return reverse("project", args=[self.key])

    def clean(self) -> None:
        require_unique(self, "key", "A project with this key exists already.")

    @property
    def project_id(self) -> int:
        return self.pk

    @property
    def root_item(self) -> "Item":
        return self.items.get(parent=None)

    def roles_of(self, user: User) -> Roles:
        """Read afresh each time, so that a role taken away stops working at once."""
        held = self.memberships.filter(user=user, user__is_active=True).first()
        return roles_held(user, held)

    def people(self, roles: Roles) -> models.QuerySet[User]:
        """The active members who hold any of the roles."""
        ids = [member.user_id for member in self.memberships.all() if roles & set(member.roles)]
        return User.objects.filter(pk__in=ids, is_active=True)


class Membership(models.Model):
    BOOKKEEPING = ("project", "active")

    project = models.ForeignKey(Project, models.PROTECT, related_name="memberships")
    user = models.ForeignKey(User, models.PROTECT, related_name="memberships")
    roles = RolesField(default=list, blank=True)
    active = models.BooleanField(help_text="Whether any role is held.")

    class Meta:
        ordering = ["user__username"]
        constraints = [models.UniqueConstraint(fields=["project", "user"], name="member_once")]

    def __str__(self) -> str:
        return str(self.user)

    @property
    def role_names(self) -> list[str]:
        return [str(Role(role).label) for role in self.roles]


def roles_held(user: User, membership: Membership | None) -> Roles:
    roles = {Role(role) for role in membership.roles} if membership else set()
    return frozenset(roles | {Role.ADMIN} if user.is_admin else roles)


class Item(Record):
    """An assembly, part or software item of the product tree."""

    BOOKKEEPING = ("project",)

    project = models.ForeignKey(Project, models.PROTECT, related_name="items")
    parent = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="children",
        verbose_name="part of",
    )
    key = models.CharField(
        max_length=40,
        validators=[validate_key],
        help_text="A short code for files and the API, such as PROP or MAIN-VALVE.",
    )
    name = models.CharField(max_length=200)
    part_number = models.CharField(max_length=100, blank=True)

    objects: ClassVar[Any] = InProjectQuerySet.as_manager()

    class Meta:
        ordering = ["name", "id"]
        constraints = [
            models.UniqueConstraint("project", Lower("key"), name="item_key_in_any_case"),
            models.UniqueConstraint(
                fields=["project"], condition=models.Q(parent=None), name="one_root_item"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.name} ({self.key})"

    def get_absolute_url(self) -> str:
        return reverse("tree", args=[self.project.key])

    def clean(self) -> None:
        require_unique(self, "key", "An item with this key exists already.", project=self.project)
        if self.parent and any(above.pk == self.pk for above in self.parent.lineage()):
            raise ValidationError({"parent": "An item cannot be part of itself."})

    def lineage(self) -> Iterator["Item"]:
        """This item, then each one above it up to the root."""
        item: Item | None = self
        while item is not None:
            yield item
            item = item.parent


class Unit(Record):
    """One built article of an item."""

    BOOKKEEPING = ("project",)

    project = models.ForeignKey(Project, models.PROTECT, related_name="units")
    item = models.ForeignKey(Item, models.PROTECT, related_name="units")
    serial = models.CharField("serial number", max_length=100)
    lot = models.CharField(max_length=100, blank=True)
    notes = Prose(blank=True)

    objects: ClassVar[Any] = InProjectQuerySet.as_manager()

    class Meta:
        ordering = ["item__key", "serial"]
        constraints = [models.UniqueConstraint("item", Lower("serial"), name="serial_in_any_case")]

    def __str__(self) -> str:
        return f"{self.item.key}/{self.serial}"

    def get_absolute_url(self) -> str:
        return reverse("units", args=[self.project.key])

    def clean(self) -> None:
        require_unique(self, "serial", "This item has that serial number already.", item=self.item)
