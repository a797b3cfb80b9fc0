from django.db import models
from django.urls import reverse
from django.utils import timezone

from praca.accounts.models import User
from praca.common.fields import Prose, validate_date
from praca.common.models import SignedRecord
from praca.journal.models import Signature, SignatureQuerySet
from praca.problems.class_rules import WithCustomerSlot
from praca.problems.models.of_report import OfReportQuerySet
from praca.problems.models.problem import Problem
from praca.projects.models import Project, Unit
from praca.projects.roles import RolesField


class Waiver(SignedRecord, WithCustomerSlot):
    """Permission for named articles not to meet one requirement."""

    class State(models.TextChoices):
        PENDING = "pending"
        APPROVED = "approved"
        WITHDRAWN = "withdrawn"

    BOOKKEEPING = ("project", "sequence", "signers")
    FIELDS = ("requirement", "rationale", "other_articles", "expires_on")

    project = models.ForeignKey(Project, models.PROTECT, related_name="waivers")
    problem = models.ForeignKey(Problem, models.PROTECT, related_name="waivers")
    sequence = models.PositiveIntegerField()
    number = models.CharField(max_length=40)
    requirement = Prose(help_text="The requirement that is not met, and where it is written.")
    rationale = Prose(help_text="Why the articles are fit for use all the same.")
    other_articles = models.CharField(
        "other articles covered",
        max_length=300,
        blank=True,
        help_text="Those that are not listed as units, such as a lot.",
    )
    expires_on = models.DateField(
        "valid until",
        null=True,
        blank=True,
        validators=[validate_date],
        help_text="Its last valid day. Left blank, it holds for the life of the articles.",
    )
    requested_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    state = models.CharField(max_length=20, choices=State, default=State.PENDING)
    signers = RolesField(default=list)

    objects = OfReportQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["project", "sequence"], name="waiver_once")]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("waiver", args=[self.project.key, self.number])

    @property
    def pending(self) -> bool:
        return self.state == self.State.PENDING

    @property
    def expired(self) -> bool:
        return self.expires_on is not None and self.expires_on < timezone.localdate()

    @property
    def in_force(self) -> bool:
        return self.state == self.State.APPROVED and not self.expired

    @property
    def status(self) -> str:
        """The state, or "expired" once an approved waiver has run out."""
        return "expired" if self.state == self.State.APPROVED and self.expired else self.state

    @property
    def units(self) -> list[Unit]:
        return [row.unit for row in self.covered.all() if not row.removed]

    @property
    def signatures(self) -> SignatureQuerySet:
        return Signature.objects.on(self)


class CoveredUnit(models.Model):
    BOOKKEEPING = ("waiver",)

    waiver = models.ForeignKey(Waiver, models.PROTECT, related_name="covered")
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="waived")
    removed = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["waiver", "unit"], condition=models.Q(removed=False), name="covered_once"
            )
        ]

    def __str__(self) -> str:
        return str(self.unit)
