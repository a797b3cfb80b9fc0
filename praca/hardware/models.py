import datetime
from typing import Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Lower
from django.urls import reverse

from praca.common.fields import Prose, validate_past
from praca.common.models import Record, Voidable, require_unique
from praca.problems.models import Problem
from praca.projects.models import InProjectQuerySet, InProjectWithoutVoid, Item, Project, Unit


class Lot(Record, Voidable):
    """A batch of one item. A unit of that item whose `lot` is this code came from it too."""

    BOOKKEEPING = ("project",)
    FIELDS = ("item", "code", "supplier", "date_code", "quantity", "notes")
    ALSO_FOUND_BY = ("item__key", "item__name")

    project = models.ForeignKey(Project, models.PROTECT, related_name="lots")
    item = models.ForeignKey(Item, models.PROTECT, related_name="lots")
    code = models.CharField("lot code", max_length=100)
    supplier = models.CharField(max_length=200, blank=True)
    date_code = models.CharField(max_length=20, blank=True, help_text="As marked, such as 2407.")
    quantity = models.PositiveIntegerField("quantity received", null=True, blank=True)
    notes = Prose(blank=True)

    objects = InProjectWithoutVoid()

    class Meta:
        ordering = ["item__key", "code"]
        constraints = [
            models.UniqueConstraint(
                "item", Lower("code"), condition=Q(void=False), name="lot_in_any_case"
            )
        ]

    def __str__(self) -> str:
        return f"{self.item.key}/{self.code}"

    def get_absolute_url(self) -> str:
        return reverse("lot", args=[self.project.key, self.pk])

    def clean(self) -> None:
        require_unique(self, "code", "This item has that lot already.", item=self.item)


class InstallationQuerySet(InProjectQuerySet["Installation"]):
    def standing(self) -> Self:
        return self.filter(void=False)

    def with_related(self) -> Self:
        links = ("parent", "unit", "lot")
        related = (f"{link}__{name}" for link in links for name in ("item", "project"))
        return self.select_related("project", "problem__project", *related)

    def on(self, day: datetime.date) -> Self:
        """In place at the end of that day."""
        return self.standing().filter(Q(removed_on=None) | Q(removed_on__gt=day), date__lte=day)


class Installation(Record):
    """A unit, or a quantity from a lot, in a parent unit from one date until its removal."""

    BOOKKEEPING = ("project",)
    FIELDS = ("parent", "unit", "lot", "quantity", "position", "date")
    REMOVAL = ("removed_on", "removal_reason", "problem")

    project = models.ForeignKey(Project, models.PROTECT, related_name="installations")
    parent = models.ForeignKey(
        Unit, models.PROTECT, related_name="installed_parts", verbose_name="installed in"
    )
    unit = models.ForeignKey(
        Unit, models.PROTECT, null=True, blank=True, related_name="installations"
    )
    lot = models.ForeignKey(
        Lot, models.PROTECT, null=True, blank=True, related_name="installations"
    )
    quantity = models.PositiveIntegerField(default=1, help_text="From a lot.")
    position = models.CharField(max_length=100, blank=True, help_text="Such as “Engine 2”, or J4.")
    date = models.DateField("installed on", validators=[validate_past])
    removed_on = models.DateField(null=True, blank=True, validators=[validate_past])
    removal_reason = Prose("reason for removal", blank=True)
    problem = models.ForeignKey(
        Problem,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="removals",
        verbose_name="removed for problem report",
    )
    void = models.BooleanField("entered in error", default=False)

    objects = InstallationQuerySet.as_manager()

    class Meta:
        ordering = ["date", "id"]
        constraints = [
            models.CheckConstraint(
                condition=Q(unit__isnull=False, lot=None, quantity=1)
                | Q(unit=None, lot__isnull=False, quantity__gte=1),
                name="installs_a_unit_or_a_lot",
            ),
            models.CheckConstraint(condition=~Q(unit=F("parent")), name="not_installed_in_itself"),
            models.CheckConstraint(
                condition=Q(removed_on=None) | Q(removed_on__gte=F("date")),
                name="removed_after_installed",
            ),
            models.UniqueConstraint(
                fields=["unit"], condition=Q(removed_on=None, void=False), name="in_one_place_now"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.part_name} in {self.parent}"

    def get_absolute_url(self) -> str:
        return reverse("installation", args=[self.project.key, self.pk])

    def clean(self) -> None:
        if (self.unit is None) == (self.lot is None):
            raise ValidationError({"unit": "Give a unit, or a lot and a quantity, but not both."})
        if self.unit and self.quantity != 1:
            raise ValidationError({"quantity": "A unit is one article. Leave this at 1."})
        if self.quantity < 1:
            raise ValidationError({"quantity": "Install at least 1."})
        if self.removed_on and self.removed_on < self.date:
            message = f"It cannot be removed before it was installed, on {self.date}."
            raise ValidationError({"removed_on": message})
        if self.removed_on and not (self.removal_reason or self.problem):
            raise ValidationError({"removal_reason": "Give a reason, or a problem report."})

    @property
    def part(self) -> Unit | Lot:
        part = self.unit or self.lot
        assert part, "a constraint requires one of them"
        return part

    @property
    def part_name(self) -> str:
        return str(self.unit) if self.unit else f"{self.quantity:,} of lot {self.lot}"
