import datetime
from collections.abc import Collection, Iterable, Iterator
from itertools import count
from typing import Self, TypeVar

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils import timezone

from praca.accounts.models import User
from praca.common.fields import Prose, imported_columns_field, validate_date, validate_key
from praca.common.models import Record, Voidable, WithoutVoid, require_unique
from praca.common.orm.prepared import prepared
from praca.common.search_keys import SearchKey
from praca.projects.roles import (
    CONTRIBUTORS,
    SIGNERS,
    GuestRole,
    HeldRoles,
    Role,
    Roles,
    RolesField,
    apart_from,
)

Row = TypeVar("Row", bound=models.Model)


class InProjectQuerySet(models.QuerySet[Row]):
    """Every read starts at `visible_to`."""

    project_field = "project"

    def visible_to(self, user: User) -> Self:
        if user.is_admin:
            return self
        mine = Membership.objects.filter(user=user, active=True).values("project")
        return self.filter(**{f"{self.project_field}__in": mine})


InProjectWithoutVoid = WithoutVoid.from_queryset(InProjectQuerySet)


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
    status_title = models.CharField(
        "title of its status reports",
        max_length=120,
        blank=True,
        help_text="Left blank, it is “Reliability status report”.",
    )
    marking = models.CharField(
        "marking line",
        max_length=200,
        blank=True,
        help_text="Such as a proprietary or export notice. It is printed on every page.",
    )
    approve_inputs = models.BooleanField(
        "S&MA must approve each campaign’s inputs",
        default=False,
        help_text="No goal is met until it has. Turning this off takes S&MA’s signature.",
    )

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
        membership = next(iter(_membership(self.pk, user.pk)), None)
        return roles_held(user, membership, stand_ins_in_force(self.pk, user))

    def roles_apart_from(self, user: User, people: Collection[User]) -> Roles:
        """The user's roles, less any held only as a stand-in for one of `people`."""
        return apart_from(self.roles_of(user), {person.pk for person in people})

    def own_roles_of(self, user: User) -> Roles:
        """The user's roles, less any held as a stand-in."""
        return roles_held(user, next(iter(_membership(self.pk, user.pk)), None))

    def people(self, roles: Roles) -> models.QuerySet[User]:
        """The active members who hold any of the roles, stand-ins included."""
        ids = [member.user_id for member in self.memberships.all() if roles & set(member.roles)]
        lent = StandIn.objects.filter(project=self, role__in=roles).in_force()
        ids += [stand_in.deputy_id for stand_in in lent]
        return User.objects.filter(pk__in=ids, is_active=True)


class MembershipQuerySet(models.QuerySet["Membership"]):
    def of_guests(self) -> Self:
        """Those whose access is in force. A site administrator sees everything, so is none."""
        today = timezone.localdate()
        return self.filter(guest_until__gte=today, user__is_active=True, user__is_admin=False)

    def current(self) -> Self:
        """Members, and guests up to their last day."""
        return self.filter(models.Q(active=True) | models.Q(guest_until__gte=timezone.localdate()))


class Membership(models.Model):
    """A guest's holds no `Role` and is not `active`, so all that serves members passes it by."""

    BOOKKEEPING = ("project", "active")

    project = models.ForeignKey(Project, models.PROTECT, related_name="memberships")
    user = models.ForeignKey(User, models.PROTECT, related_name="memberships")
    roles = RolesField(default=list, blank=True)
    active = models.BooleanField(help_text="Whether any role is held.")
    guest_until = models.DateField(
        "last day as a guest", null=True, blank=True, validators=[validate_date]
    )

    objects = MembershipQuerySet.as_manager()

    class Meta:
        ordering = ["user__username"]
        constraints = [
            models.UniqueConstraint(fields=["project", "user"], name="member_once"),
            models.CheckConstraint(
                condition=models.Q(guest_until=None) | models.Q(active=False),
                name="guest_holds_no_role",
            ),
        ]

    def __str__(self) -> str:
        return str(self.user)

    @property
    def role_names(self) -> list[str]:
        return [str(Role(role).label) for role in self.roles]

    @property
    def is_guest(self) -> bool:
        """False once their last day has passed."""
        return self.guest_until is not None and self.guest_until >= timezone.localdate()

    @property
    def roles_or_guest(self) -> list[str]:
        return [GuestRole.GUEST.value] if self.is_guest else list(self.roles)


class StandInQuerySet(models.QuerySet["StandIn"]):
    def in_force(self) -> list["StandIn"]:
        """Today's. One lapses if the absent person loses the role, or the deputy their own."""
        return _still_valid(list(self.named_for(timezone.localdate())))

    def named_for(self, day: datetime.date) -> Self:
        return self.filter(ended=False, first_day__lte=day, last_day__gte=day)


def _still_valid(rows: list["StandIn"]) -> list["StandIn"]:
    if not rows:
        return []
    members = Membership.objects.filter(
        project__in={row.project_id for row in rows}, user__is_active=True
    )
    roles = {(member.project_id, member.user_id): set(member.roles) for member in members}
    return [
        row
        for row in rows
        if row.role in roles.get((row.project_id, row.absent_id), ())
        and CONTRIBUTORS & roles.get((row.project_id, row.deputy_id), set())
    ]


class StandIn(models.Model):
    """A deputy who holds one signing role for an absent person, between two dates."""

    BOOKKEEPING = ("project",)
    FIELDS = ("absent", "role", "deputy", "first_day", "last_day")
    LONGEST_DAYS = 366

    project = models.ForeignKey(Project, models.PROTECT, related_name="stand_ins")
    absent = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name="absent signer")
    role = models.CharField(
        max_length=30, choices=[(role.value, role.label) for role in Role if role in SIGNERS]
    )
    deputy = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name="stand-in")
    first_day = models.DateField(validators=[validate_date])
    last_day = models.DateField(validators=[validate_date])
    ended = models.BooleanField("ended early", default=False)

    objects = StandInQuerySet.as_manager()

    class Meta:
        ordering = ["-last_day", "-id"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(first_day__lte=models.F("last_day"))
                & ~models.Q(absent=models.F("deputy")),
                name="stand_in_makes_sense",
            )
        ]

    def __str__(self) -> str:
        return f"{self.deputy} for {self.absent}, as {self.get_role_display()}"

    def clean(self) -> None:
        if self.deputy_id == self.absent_id:
            raise ValidationError({"deputy": "Choose someone other than the absent signer."})
        if not 0 <= (self.last_day - self.first_day).days < self.LONGEST_DAYS:
            message = "It must be on or after the first day, and within a year of it."
            raise ValidationError({"last_day": message})

    @property
    def over(self) -> bool:
        return self.ended or self.last_day < timezone.localdate()


def stand_ins_in_force(project_id: int, deputy: User | None = None) -> list[StandIn]:
    rows = _stand_ins(project_id, timezone.localdate())
    return _still_valid([row for row in rows if deputy is None or row.deputy_id == deputy.pk])


@prepared
def _stand_ins(project_id: int, day: datetime.date) -> models.QuerySet[StandIn]:
    return StandIn.objects.filter(project=project_id).named_for(day)


@prepared
def _membership(project_id: int, user_id: int) -> models.QuerySet[Membership]:
    return Membership.objects.filter(project=project_id, user=user_id, user__is_active=True)


def roles_held(user: User, membership: Membership | None, lent: Iterable[StandIn] = ()) -> Roles:
    roles = {Role(role) for role in membership.roles} if membership else set()
    own = roles | {Role.ADMIN} if user.is_admin else roles
    return HeldRoles(own, [(Role(stand_in.role), stand_in.absent_id) for stand_in in lent])


_LEVELS_READ_SINGLY = 10  # Past these, one query for the whole tree is quicker.


class Item(Record, Voidable):
    """An assembly, part or software item of the product tree."""

    BOOKKEEPING = ("project",)
    KEYS_ELSEWHERE = "keys elsewhere"  # Among the root's imported columns.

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
    revision = models.CharField(max_length=20, blank=True, help_text="Of its present design.")
    ground_equipment = models.BooleanField(
        default=False, help_text="It is not built into what it is listed under, nor are its parts."
    )
    imported_columns = imported_columns_field()

    objects = InProjectWithoutVoid()

    class Meta:
        ordering = ["name", "id"]
        constraints = [
            models.UniqueConstraint(
                "project", Lower("key"), condition=models.Q(void=False), name="item_key_in_any_case"
            ),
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

    @property
    def keys_elsewhere(self) -> list[str]:
        """For the root, what the projects whose trees were imported call it in their files."""
        kept = "" if self.parent_id else self.imported_columns.get(self.KEYS_ELSEWHERE, "")
        return kept.split()

    def lineage(self) -> Iterator["Item"]:
        """This item, then each one above it up to the root."""
        item: Item | None = self
        known: dict[int | None, Item] = {}
        for level in count():
            if item is None:
                return
            yield item
            if level == _LEVELS_READ_SINGLY:
                known |= Item.objects.filter(project=self.project_id).in_bulk()
            item = known.get(item.parent_id) or item.parent


class Unit(Record, Voidable):
    """One built article of an item."""

    BOOKKEEPING = ("project",)
    ALSO_FOUND_BY = ("item__key", "item__name")

    project = models.ForeignKey(Project, models.PROTECT, related_name="units")
    item = models.ForeignKey(Item, models.PROTECT, related_name="units")
    serial = models.CharField("serial number", max_length=100)
    lot = models.CharField(max_length=100, blank=True)
    revision = models.CharField(max_length=20, blank=True, help_text="To which it is built.")
    notes = Prose(blank=True)
    imported_columns = imported_columns_field()

    objects = InProjectWithoutVoid()

    class Meta:
        ordering = ["item__key", "serial"]
        indexes = [
            models.Index(SearchKey("lot"), "project", name="unit_by_lot"),
            models.Index(SearchKey("serial"), "project", name="unit_by_serial"),
        ]
        constraints = [
            models.UniqueConstraint(
                "item", Lower("serial"), condition=models.Q(void=False), name="serial_in_any_case"
            )
        ]

    def __str__(self) -> str:
        return f"{self.item.key}/{self.serial}"

    def get_absolute_url(self) -> str:
        return reverse("unit", args=[self.project.key, self.pk])

    def clean(self) -> None:
        require_unique(self, "serial", "This item has that serial number already.", item=self.item)
