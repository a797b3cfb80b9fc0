from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse

from praca.common.fields import Prose, validate_date
from praca.common.models import Record, one_of, require_unique
from praca.problems.models import Problem
from praca.projects.models import InProjectQuerySet, Project, Unit


class MilestoneKind(models.TextChoices):
    TEST = "test_readiness", "Test readiness"
    FLIGHT = "flight_readiness", "Flight readiness"
    DELIVERY = "delivery"
    OTHER = "other"


class MilestoneState(models.TextChoices):
    PLANNED = "planned"
    PASSED = "passed"
    CANCELLED = "cancelled"


class Milestone(Record):
    BOOKKEEPING = ("project",)
    FIELDS = ("name", "kind", "date", "unit", "goals", "notes", "state")

    project = models.ForeignKey(Project, models.PROTECT, related_name="milestones")
    name = models.CharField(max_length=200)
    kind = models.CharField(
        max_length=20,
        choices=MilestoneKind,
        help_text="Every blocker of the status also holds a flight readiness or a delivery.",
    )
    date = models.DateField(validators=[validate_date])
    unit = models.ForeignKey(
        Unit,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="milestones",
        help_text="A vehicle, if only what blocks that one should hold this.",
    )
    goals = models.JSONField(
        default=dict, blank=True, help_text="By campaign key, the reliability to show by then."
    )
    notes = Prose(blank=True)
    state = models.CharField(max_length=20, choices=MilestoneState, default=MilestoneState.PLANNED)

    objects = InProjectQuerySet.as_manager()

    class Meta:
        ordering = ["date", "id"]
        constraints = [
            one_of("kind", MilestoneKind, "milestone_kind_known"),
            one_of("state", MilestoneState, "milestone_state_known"),
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("milestone", args=[self.project.key, self.pk])

    def clean(self) -> None:
        if not isinstance(self.goals, dict):
            raise ValidationError({"goals": "Give a goal for each campaign, by its key."})
        keys = set(self.project.campaigns.values_list("key", flat=True))
        for key, goal in self.goals.items():
            if key not in keys:
                raise ValidationError({"goals": f"There is no campaign {key[:60]!r}."})
            if not isinstance(goal, float) or not 0 < goal < 1:
                message = f"For {key}, enter a number above 0 and below 1, such as 0.95."
                raise ValidationError({"goals": message})
        require_unique(self, "name", "A milestone has this name already.", project=self.project)

    @property
    def planned(self) -> bool:
        return self.state == MilestoneState.PLANNED


class Constraint(models.Model):
    """A report that must be closed before a milestone."""

    BOOKKEEPING = ("problem",)

    problem = models.ForeignKey(Problem, models.PROTECT, related_name="milestone_constraints")
    milestone = models.ForeignKey(Milestone, models.PROTECT, related_name="constraints")
    lifted = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["problem", "milestone"],
                condition=models.Q(lifted=False),
                name="constraint_once",
            )
        ]

    def __str__(self) -> str:
        return f"{self.problem} on {self.milestone}"
