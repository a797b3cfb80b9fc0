from functools import cached_property
from typing import Any, ClassVar

from django.db import models
from django.urls import reverse

from growth.models.campaign import Campaign, FaultClass, Placement, TestType
from growth.models.design_change import DesignChange
from growth.models.run import Run
from praca.accounts.models import User
from praca.common.fields import Prose
from praca.common.models import Record, one_of
from praca.journal.display import Change, describe
from praca.projects.models import InProjectQuerySet, Project


class Decision(models.TextChoices):
    PENDING = "pending", "Waiting for S&MA"
    APPROVED = "approved"
    DECLINED = "declined"
    WITHDRAWN = "withdrawn"


class ChangeRequest(Record):
    """A change that could raise a figure. It has no effect until S&MA signs it."""

    class Target(models.TextChoices):
        RUN = "run"
        CAMPAIGN = "campaign"
        TEST_TYPE = "test_type"
        PLACEMENT = "placement"
        FAULT_CLASS = "fault_class"
        DESIGN_CHANGE = "design_change"

    MODELS: ClassVar[dict[str, Any]] = {
        "run": Run,
        "campaign": Campaign,
        "test_type": TestType,
        "placement": Placement,
        "fault_class": FaultClass,
        "design_change": DesignChange,
    }
    BOOKKEEPING = ("project", "campaign", "target", "target_id", "before", "after", "reason")

    project = models.ForeignKey(Project, models.PROTECT, related_name="change_requests")
    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="change_requests")
    target = models.CharField(max_length=20, choices=Target)
    target_id = models.BigIntegerField(null=True, blank=True, help_text="None for a new row.")
    title = models.TextField()
    before = models.JSONField(blank=True)
    after = models.JSONField()
    reason = Prose()
    requested_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    decision = models.CharField(max_length=20, choices=Decision, default=Decision.PENDING)

    objects = InProjectQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [one_of("decision", Decision, "decision_known")]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("change", args=[self.project.key, self.pk])

    @property
    def pending(self) -> bool:
        return self.decision == Decision.PENDING

    @cached_property
    def changes(self) -> list[Change]:
        return describe(self.MODELS[self.target], self.before, self.after)

    @cached_property
    def run(self) -> Any:
        return self.read_target() if self.target == self.Target.RUN else None

    @cached_property
    def problem(self) -> Any:
        """The report whose failure it would move, if any."""
        return getattr(self.run or self.read_target(), "problem", None)

    @property
    def authors(self) -> list[User]:
        """Those who cannot approve it."""
        return [self.requested_by, *(self.problem.all_authors if self.problem else ())]

    def read_target(self) -> Any:
        if self.target_id is None:
            return self.MODELS[self.target](campaign=self.campaign)
        return self.MODELS[self.target].objects.get(pk=self.target_id)
