"""A report's cause tree. It is part of section C."""

from django.db import models
from django.utils.text import Truncator

from praca.accounts.models import User
from praca.common.fields import Prose
from praca.common.models import one_of
from praca.common.orm.related import children
from praca.problems.choices import Cause, CauseState, Gate
from praca.problems.models.action import CorrectiveAction
from praca.problems.models.attachment import Attachment
from praca.problems.models.problem import Problem
from praca.problems.models.rows import ReportRow


class CauseNode(ReportRow):
    NOUN = "cause"
    BOOKKEEPING = ("problem", "position")
    FIELDS = (
        "text",
        "parent",
        "state",
        "gate",
        "category",
        "evidence",
        "owner",
        "action",
        "no_action_reason",
    )

    problem = models.ForeignKey(Problem, models.PROTECT, related_name="causes")
    parent = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="+", verbose_name="cause of"
    )
    position = models.PositiveIntegerField(default=0, help_text="Among its siblings.")
    text = models.CharField("cause", max_length=300)
    state = models.CharField("finding", max_length=20, choices=CauseState, default=CauseState.OPEN)
    gate = models.CharField(
        "its own causes are joined by", max_length=3, choices=Gate, default=Gate.OR
    )
    category = models.CharField(
        max_length=20, choices=Cause, blank=True, help_text="Trends count root causes by it."
    )
    evidence = Prose(blank=True, help_text="What supports it, or rules it out.")
    owner = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", help_text="Looks into it."
    )
    action = models.ForeignKey(
        CorrectiveAction,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="corrective action",
    )
    no_action_reason = Prose(
        "reason for no action", blank=True, help_text="For a root cause that no action removes."
    )

    class Meta:
        verbose_name = "cause"
        ordering = ["position", "id"]
        constraints = [
            one_of("state", CauseState, "cause_state_known"),
            models.CheckConstraint(
                condition=~models.Q(parent=models.F("id")), name="no_cause_of_itself"
            ),
        ]

    def __str__(self) -> str:
        return Truncator(self.text).chars(80)

    @property
    def files(self) -> list[Attachment]:
        return [row.attachment for row in children(self, "cited") if not row.removed]


class CauseFile(models.Model):
    """One of the report's attachments, cited as evidence for or against a cause."""

    BOOKKEEPING = ("cause",)

    cause = models.ForeignKey(CauseNode, models.PROTECT, related_name="cited")
    attachment = models.ForeignKey(
        Attachment, models.PROTECT, related_name="+", verbose_name="file"
    )
    removed = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["cause", "attachment"],
                condition=models.Q(removed=False),
                name="file_cited_once",
            )
        ]

    def __str__(self) -> str:
        return str(self.attachment)
