from dataclasses import fields
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models
from django.urls import reverse

from praca.common.fields import Prose
from praca.common.models import Record, require_unique
from praca.problems.choices import RuleFor
from praca.problems.class_rules import OPTIONAL, STANDARD, ClassRules, NeededFor
from praca.problems.models.rules import objection_to_signers
from praca.projects.models import InProjectQuerySet, Project
from praca.projects.roles import SIGNERS, RolesField

LONGEST_DAYS = 3650
SIGNERS_OF = {
    RuleFor.REVIEW: "review_signers",
    RuleFor.CLOSE_TEST: "closure_signers",
    RuleFor.CLOSE_OTHER: "closure_signers",
    RuleFor.WAIVER: "waiver_signers",
    RuleFor.DISPOSITION: "article_signers",
}
SIGNER_FIELDS = tuple(dict.fromkeys(SIGNERS_OF.values()))


def standard_fields() -> list[str]:
    return list(STANDARD)


def _days(name: str, help_text: str = "") -> Any:
    limit = [MaxValueValidator(LONGEST_DAYS)]
    return models.PositiveSmallIntegerField(
        name, null=True, blank=True, validators=limit, help_text=help_text
    )


def _signers(name: str) -> Any:
    return RolesField(name, default=list, blank=True)


class ReportClass(Record):
    """How serious a report is, such as Minor or Major, and the procedure that follows."""

    BOOKKEEPING = ("project",)
    DEADLINES = ("notification_days", "containment_days", "disposition_days", "closure_days")
    FIELDS = (
        "name",
        "rank",
        "description",
        "is_default",
        "allows_failures",
        "short_form",
        "required",
        *SIGNER_FIELDS,
        "board",
        "customer",
        *DEADLINES,
        "working_days",
        "escalate_to",
        "escalation_days",
        "retired",
    )

    project = models.ForeignKey(Project, models.PROTECT, related_name="report_classes")
    name = models.CharField(max_length=40)
    rank = models.PositiveSmallIntegerField(
        validators=[MaxValueValidator(1000)],
        help_text="Higher is more serious. Moving a report to a lower one takes S&MA’s signature.",
    )
    description = Prose(blank=True, help_text="When it applies. Whoever files a report reads this.")
    is_default = models.BooleanField("chosen by default", default=False)
    allows_failures = models.BooleanField(
        "a failure can have this class",
        default=True,
        help_text="If not, a report that counts against reliability must be raised.",
    )
    short_form = models.BooleanField(
        "short form",
        default=False,
        help_text="A nonconformance with no action to wait for closes in four forms.",
    )
    required = models.JSONField("needed for review", default=standard_fields, blank=True)
    review_signers = _signers("who signs the review")
    closure_signers = _signers("who signs the closure")
    waiver_signers = _signers("who signs a waiver")
    article_signers = _signers("who signs a disposition of articles")
    board = models.CharField(
        "the board decides", max_length=20, choices=NeededFor, default=NeededFor.CONCESSIONS.value
    )
    customer = models.CharField(
        "the customer approves", max_length=20, choices=NeededFor, default=NeededFor.NEVER.value
    )
    notification_days = _days("days to notify the customer")
    containment_days = _days("days to containment")
    disposition_days = _days("days to disposition")
    closure_days = _days("days to closure")
    working_days = models.BooleanField("count only Monday to Friday", default=False)
    escalate_to = RolesField("escalate a missed deadline to", default=list, blank=True)
    escalation_days = _days("days late before it is escalated", "Left blank, it is at once.")
    retired = models.BooleanField(
        default=False, help_text="No longer offered. Reports that have it keep it."
    )

    objects = InProjectQuerySet.as_manager()

    class Meta:
        ordering = ["rank", "id"]
        verbose_name_plural = "report classes"

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("report_class", args=[self.project.key, self.pk])

    def clean(self) -> None:
        require_unique(self, "name", "A class has this name already.", project=self.project)
        errors = {
            name: objection
            for name in SIGNER_FIELDS
            if getattr(self, name) and (objection := objection_to_signers(getattr(self, name)))
        }
        if not set(self.escalate_to) <= SIGNERS:
            errors["escalate_to"] = "Choose among the roles that sign."
        extras = [field.name for field in self.project.extra_fields.all()]
        known = (*STANDARD, *OPTIONAL, *extras)
        if not isinstance(self.required, list) or any(each not in known for each in self.required):
            errors["required"] = f"Give a list of these: {', '.join(known)}."
        if errors:
            raise ValidationError(errors)

    @property
    def rules(self) -> dict[str, Any]:
        """What a report stores, and reads as `ClassRules`."""
        return {each.name: getattr(self, each.name) for each in fields(ClassRules)}
