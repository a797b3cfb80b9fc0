from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.text import Truncator

from praca.accounts.models import User
from praca.codes.models import CLOSING_STAGES, DefectCode
from praca.common.fields import Prose, validate_past
from praca.common.models import SignedRecord, one_of
from praca.journal.models import Signature, SignatureQuerySet
from praca.problems.models import Problem
from praca.problems.models.of_report import OfReportQuerySet
from praca.projects.models import Item, Project, Unit


class DiscrepancyState(models.TextChoices):
    OPEN = "open"
    CLOSED = "closed"
    RAISED = "raised", "Raised to a report"
    VOID = "void"


class Disposition(models.TextChoices):
    USE_AS_IS = "use_as_is", "Use as is"
    REWORK = "rework"


class Discrepancy(SignedRecord):
    """A nonconformance that does not affect form, fit or function."""

    BOOKKEEPING = ("project", "sequence", "authors")
    FOUND = ("description", "item", "date_identified", "unit", "part_number", "lot", "supplier")
    DECIDED = ("disposition", "rationale")
    FIELDS = (*FOUND, "defect_code", *DECIDED)

    project = models.ForeignKey(Project, models.PROTECT, related_name="discrepancies")
    sequence = models.PositiveIntegerField()
    number = models.CharField(max_length=40)
    state = models.CharField(max_length=20, choices=DiscrepancyState, default=DiscrepancyState.OPEN)

    description = Prose(help_text="What was found, against what is specified.")
    item = models.ForeignKey(Item, models.PROTECT, related_name="discrepancies")
    date_identified = models.DateField(validators=[validate_past])
    unit = models.ForeignKey(
        Unit, models.PROTECT, null=True, blank=True, related_name="discrepancies"
    )
    part_number = models.CharField(max_length=100, blank=True)
    lot = models.CharField(max_length=100, blank=True)
    supplier = models.CharField(max_length=200, blank=True)
    defect_code = models.ForeignKey(
        DefectCode, models.PROTECT, null=True, blank=True, related_name="+"
    )
    logged_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    disposition = models.CharField(
        max_length=20,
        choices=Disposition,
        blank=True,
        help_text="Anything else, such as a repair or scrapping, needs a full report.",
    )
    rationale = Prose(blank=True, help_text="Why form, fit and function are not affected.")
    authors = models.JSONField(
        default=list, blank=True, help_text="The ids of those who wrote the disposition."
    )

    closed_on = models.DateField(null=True, blank=True)
    problem = models.OneToOneField(
        Problem,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="raised_from",
        verbose_name="raised to",
    )

    objects = OfReportQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "discrepancies"
        indexes = [
            models.Index(fields=["project", "state"], name="discrepancy_by_state"),
            models.Index(fields=["project", "number"], name="discrepancy_by_number"),
        ]
        constraints = [
            models.UniqueConstraint(fields=["project", "sequence"], name="discrepancy_number_once"),
            one_of("state", DiscrepancyState, "discrepancy_state_known"),
            models.CheckConstraint(
                condition=Q(disposition__in=Disposition.values)
                | (Q(disposition="") & ~Q(state=DiscrepancyState.CLOSED)),
                name="discrepancy_is_minor",
            ),
            models.CheckConstraint(
                condition=Q(state=DiscrepancyState.RAISED, problem__isnull=False)
                | (~Q(state=DiscrepancyState.RAISED) & Q(problem=None)),
                name="raised_discrepancy_has_a_report",
            ),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("discrepancy", args=[self.project.key, self.number])

    def clean(self) -> None:
        if self.defect_code and self.defect_code.stage not in CLOSING_STAGES:
            message = f"{self.defect_code} is an initial or suspect code, not a final."
            raise ValidationError({"defect_code": message})

    @property
    def title(self) -> str:
        return Truncator(self.description.partition("\n")[0]).chars(120)

    @property
    def is_open(self) -> bool:
        return self.state == DiscrepancyState.OPEN

    @property
    def signatures(self) -> SignatureQuerySet:
        return Signature.objects.on(self)
