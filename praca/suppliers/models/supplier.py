from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower
from django.urls import reverse

from praca.accounts.models import User
from praca.common.fields import Prose
from praca.common.models import Record, require_unique
from praca.common.orm.related import children
from praca.projects.models import InProjectQuerySet, Project


class Supplier(Record):
    BOOKKEEPING = ("project",)
    FIELDS = ("name", "code", "contact", "retired")
    ALSO_FOUND_BY = ("name", "code")

    project = models.ForeignKey(Project, models.PROTECT, related_name="suppliers")
    name = models.CharField(max_length=200)
    code = models.CharField(max_length=40, blank=True, help_text="Such as its CAGE code.")
    contact = Prose(blank=True)
    retired = models.BooleanField(
        default=False, help_text="It takes no new requests. Its open ones go on."
    )

    objects = InProjectQuerySet.as_manager()

    class Meta:
        ordering = [Lower("name"), "id"]
        constraints = [
            models.UniqueConstraint("project", Lower("name"), name="supplier_in_any_case")
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("supplier", args=[self.project.key, self.pk])

    def clean(self) -> None:
        require_unique(self, "name", "There is a supplier of this name.", project=self.project_id)
        if self.code:
            require_unique(self, "code", "Another supplier has this code.", project=self.project_id)

    @property
    def guests(self) -> list[User]:
        return [row.guest for row in children(self, "guest_rows") if not row.removed]

    @property
    def spelled(self) -> list[str]:
        return [row.text for row in children(self, "spellings") if not row.removed]


class SupplierGuest(models.Model):
    """A guest account that answers for a supplier."""

    BOOKKEEPING = ("supplier",)

    supplier = models.ForeignKey(Supplier, models.PROTECT, related_name="guest_rows")
    guest = models.ForeignKey(User, models.PROTECT, related_name="+")
    removed = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["supplier", "guest"], condition=Q(removed=False), name="supplier_guest_once"
            )
        ]

    def __str__(self) -> str:
        return str(self.guest)


class Spelling(models.Model):
    """A text, exactly as other records hold it, that a person has confirmed to mean a supplier."""

    BOOKKEEPING = ("project", "supplier")

    project = models.ForeignKey(Project, models.PROTECT, related_name="supplier_spellings")
    supplier = models.ForeignKey(Supplier, models.PROTECT, related_name="spellings")
    text = models.CharField("spelling", max_length=200)
    removed = models.BooleanField("undone", default=False)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["project", "text"], condition=Q(removed=False), name="spelling_once"
            )
        ]

    def __str__(self) -> str:
        return self.text
