"""A project's own scales for judging an input, and the judgements made with them."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse

from growth.models.campaign import Campaign, FaultClass, TestType
from praca.accounts.models import User
from praca.common.fields import EstimateField, Prose
from praca.common.models import Record, one_of, require_unique
from praca.estimates import Estimate
from praca.problems.models import Problem
from praca.projects.models import InProjectQuerySet, Project

MOST_GRADES = 20


class Graded(models.TextChoices):
    PRIOR = "prior", "Prior"
    TEST = "test_effectiveness", "Test effectiveness"
    FIX = "fix_effectiveness", "Fix effectiveness"


class Factor(Record):
    BOOKKEEPING = ("project",)
    FIELDS = ("name", "weight", "grades", "retired")

    project = models.ForeignKey(Project, models.PROTECT, related_name="factors")
    subject = models.CharField("used to judge", max_length=20, choices=Graded)
    name = models.CharField(max_length=100, help_text="Such as design heritage.")
    weight = models.FloatField(default=1.0, help_text="Against the other factors.")
    grades = Prose(help_text="One on each line, with its range: “Flown before: 0.7 to 0.9”.")
    retired = models.BooleanField(default=False, help_text="No longer asked.")

    objects = InProjectQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [one_of("subject", Graded, "factor_subject_known")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("factors", args=[self.project.key])

    def clean(self) -> None:
        if not 0.001 <= self.weight <= 1000:
            raise ValidationError({"weight": "Enter a number from 0.001 to 1,000."})
        if not 2 <= len(self.scale) <= MOST_GRADES:
            raise ValidationError({"grades": f"Give from 2 to {MOST_GRADES} grades."})
        within = {"project": self.project, "subject": self.subject}
        require_unique(self, "name", "There is a factor of this name already.", **within)

    @property
    def scale(self) -> dict[str, Estimate]:
        found: dict[str, Estimate] = {}
        for number, line in enumerate(self.grades.split("\n"), 1):
            name, _, value = (part.strip() for part in line.rpartition(":"))
            if not line.strip():
                continue
            try:
                if not name or name in found:
                    raise ValueError("must start with a name of its own, and a colon")
                found[name] = Estimate.of(value)
            except ValueError as error:
                raise ValidationError({"grades": f"Line {number} {error}."}) from error
        return found


class Grading(models.Model):
    """One judgement. It copies its factors as they stood, and is never changed."""

    BOOKKEEPING = ("project", "campaign", "problem", "grades", "rationale", "graded_by", "date")

    project = models.ForeignKey(Project, models.PROTECT, related_name="gradings")
    subject = models.CharField("judged", max_length=20, choices=Graded)
    campaign = models.ForeignKey(Campaign, models.PROTECT, null=True, related_name="gradings")
    fault_class = models.ForeignKey(FaultClass, models.PROTECT, null=True, related_name="+")
    test_type = models.ForeignKey(TestType, models.PROTECT, null=True, related_name="+")
    problem = models.ForeignKey(Problem, models.PROTECT, null=True, related_name="gradings")
    grades = models.JSONField(blank=True)
    result = EstimateField()
    rationale = Prose()
    graded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    date = models.DateField()

    objects = InProjectQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.get_subject_display()} of {self.target}"

    @property
    def target(self) -> Any:
        return self.problem or self.test_type or self.fault_class or self.campaign

    @property
    def in_use(self) -> bool:
        """Whether its result is the input's value today."""
        return bool(getattr(self.target, INPUT_OF[self.subject]) == self.result)


INPUT_OF: dict[str, str] = {
    Graded.PRIOR: "prior",
    Graded.TEST: "effectiveness",
    Graded.FIX: "claimed_effectiveness",
}
