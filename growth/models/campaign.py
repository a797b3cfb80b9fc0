from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower
from django.urls import reverse

from praca.common.fields import EstimateField, Prose, validate_fraction, validate_key
from praca.common.models import Record, require_unique
from praca.estimates import Estimate
from praca.problems.models import Problem
from praca.projects.models import InProjectQuerySet, Item, Project

# Raise this when a release changes how figures are computed: the sweep then redoes them all.
METHOD_VERSION = 1


def certain() -> Estimate:
    return Estimate(1.0, 1.0)


class Campaign(Record):
    BOOKKEEPING = ("project",)
    LABELS = ("name", "description")
    INPUTS = ("item", "prior", "goal", "confidence", "default_severity")

    project = models.ForeignKey(Project, models.PROTECT, related_name="campaigns")
    key = models.CharField(
        max_length=40,
        validators=[validate_key],
        help_text="A short code for files and the API, such as QUAL. It cannot change.",
    )
    name = models.CharField(max_length=200)
    description = Prose(blank=True, help_text="What is tested, and where the inputs come from.")
    item = models.ForeignKey(Item, models.PROTECT, related_name="campaigns")
    prior = EstimateField(help_text="The chance, before any test, that the item has no fault.")
    goal = models.FloatField(help_text="The reliability to be demonstrated.")
    confidence = models.FloatField(default=0.9, help_text="How sure the lower bound must be.")
    default_severity = EstimateField(
        default=certain,
        help_text="Taken for a failure until S&MA signs its own: 1 means it would fail again.",
    )
    revision = models.PositiveBigIntegerField(default=1, editable=False)

    objects: ClassVar[Any] = InProjectQuerySet.as_manager()

    class Meta:
        ordering = ["project__key", "name", "id"]
        constraints = [
            models.UniqueConstraint("project", Lower("key"), name="campaign_key_in_any_case"),
            models.CheckConstraint(
                condition=Q(goal__gt=0, goal__lt=1, confidence__gt=0, confidence__lt=1),
                name="campaign_fractions",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.name} ({self.key})"

    def get_absolute_url(self) -> str:
        return reverse("campaign", args=[self.project.key, self.key])

    def clean(self) -> None:
        errors = {}
        if not 0 < self.goal < 1:
            errors["goal"] = "Enter a number above 0 and below 1, such as 0.95."
        # The samples cannot resolve a bound much further out than this.
        if not 0.5 <= self.confidence <= 0.999:
            errors["confidence"] = "Enter a number from 0.5 to 0.999."
        if self.prior.low == 0:
            errors["prior"] = "The prior must be above 0: no test can raise it from there."
        if errors:
            raise ValidationError(errors)
        require_unique(self, "key", "This project has that key already.", project=self.project)

    @property
    def default_test_type(self) -> "TestType":
        return min(self.test_types.all(), key=lambda test_type: test_type.pk)

    @property
    def is_current(self) -> bool:
        track = getattr(self, "track", None)
        return bool(track and (track.revision, track.method) == (self.revision, METHOD_VERSION))


class TestType(models.Model):
    __test__ = False  # Not a test case, whatever pytest makes of the name.
    BOOKKEEPING = ("campaign",)
    INPUTS = ("effectiveness", "repeat_coverage")

    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="test_types")
    name = models.CharField(max_length=100)
    effectiveness = EstimateField(help_text="The chance that one run finds a fault that is there.")
    repeat_coverage = models.FloatField(
        default=1.0,
        validators=[validate_fraction],
        help_text="How much of a repeated run is new: 1 if all of it, 0 if it only repeats.",
    )

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint("campaign", Lower("name"), name="test_type_in_any_case"),
            models.CheckConstraint(
                condition=Q(repeat_coverage__range=(0, 1)), name="repeat_coverage_fraction"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.name} ({self.campaign.key})"

    def clean(self) -> None:
        require_unique(self, "name", "The campaign has this type already.", campaign=self.campaign)

    @property
    def project_id(self) -> int:
        return self.campaign.project_id


class Placement(models.Model):
    """A report that counts in a campaign by its item, not through a run.

    It is stored so that no edit of the report or the tree can take a fault out unsigned.
    """

    BOOKKEEPING = ("problem",)

    problem = models.ForeignKey(Problem, models.PROTECT, related_name="placements")
    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="placements")
    belongs = models.BooleanField("belongs there", default=True)
    counted = models.BooleanField("counted there", default=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["problem", "campaign"], name="placed_once")]

    def __str__(self) -> str:
        return f"{self.problem} in {self.campaign}"


class Track(models.Model):
    """A campaign's figures as of one revision. Derived: deleting it only costs a replay."""

    campaign = models.OneToOneField(Campaign, models.CASCADE, primary_key=True)
    revision = models.PositiveBigIntegerField(default=0)
    method = models.PositiveSmallIntegerField(default=0)
    computed_at = models.DateTimeField(null=True)
    summary = models.JSONField(default=dict)
    points = models.JSONField(default=list)
    failed = models.BooleanField(default=False, help_text="The last attempt raised an error.")

    def __str__(self) -> str:
        return f"Track of {self.campaign}"
