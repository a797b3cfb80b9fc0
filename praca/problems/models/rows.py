"""A report's child rows."""

import datetime
from typing import Any, ClassVar

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models

from praca.accounts.models import User
from praca.common.fields import EstimateField, Prose, markdown_field, validate_past
from praca.common.search_keys import SearchKey
from praca.problems.choices import CROSS_PROJECT_KINDS, LinkKind
from praca.problems.models.problem import Problem


class ReportRow(models.Model):
    """A line of section C or E. It is struck out, never deleted."""

    BOOKKEEPING: ClassVar[tuple[str, ...]] = ("problem",)
    NOUN: ClassVar[str]
    FIELDS: ClassVar[tuple[str, ...]]
    UNSIGNED: ClassVar[tuple[str, ...]] = ()  # Typed with `FIELDS`, but no signature covers them.
    problem: Any

    removed = models.BooleanField("struck out", default=False)

    class Meta:
        abstract = True
        ordering = ["id"]


class DefectivePart(ReportRow):
    NOUN = "part"
    FIELDS = ("name", "part_number", "serial", "model", "lot", "supplier")

    problem = models.ForeignKey(Problem, models.PROTECT, related_name="parts")
    name = models.CharField(max_length=200)
    part_number = models.CharField(max_length=100, blank=True)
    serial = models.CharField("serial number", max_length=100, blank=True)
    model = models.CharField(max_length=100, blank=True)
    lot = models.CharField(max_length=100, blank=True)
    supplier = models.CharField(max_length=200, blank=True)

    class Meta(ReportRow.Meta):
        indexes = [models.Index(SearchKey("lot"), name="part_by_lot")]

    def __str__(self) -> str:
        return self.name


class DamageEffect(ReportRow):
    """A line of the damage assessment worksheet."""

    NOUN = "damage_effect"
    FIELDS = (
        "item",
        "function",
        "causes",
        "damage_mode",
        "local_effect",
        "next_level_effect",
        "end_effect",
    )

    problem = models.ForeignKey(Problem, models.PROTECT, related_name="damage_effects")
    item = models.CharField(max_length=200, help_text="What the problem may have damaged.")
    function = Prose()
    causes = Prose()
    damage_mode = Prose()
    local_effect = Prose()
    next_level_effect = Prose("next-level effect")
    end_effect = Prose()

    def __str__(self) -> str:
        return self.item


class Verification(models.Model):
    """Section F. It is written and signed in one act, and withdrawn if the report goes back."""

    BOOKKEEPING = ("problem", "entered", "campaigns", "waivers")
    FIELDS = ("date", "evidence", "confirming_run", "effectiveness", "diagnosis")

    problem = models.ForeignKey(Problem, models.PROTECT, related_name="verifications")
    date = models.DateField(
        "date verified",
        validators=[validate_past],
        help_text="The fix counts from this date, which is also the official closure date.",
    )
    evidence = Prose()
    markdown = markdown_field()
    confirming_run = models.ForeignKey(
        settings.RUN_MODEL, models.PROTECT, null=True, blank=True, related_name="confirmed"
    )
    effectiveness = EstimateField(
        "confirmed effectiveness",
        null=True,
        blank=True,
        help_text="The chance that the fault is gone. 0 accepts the risk with no fix.",
    )
    diagnosis = EstimateField(
        "confirmed diagnosis effectiveness",
        null=True,
        blank=True,
        help_text="The chance that the extended search would have found any other fault.",
    )
    verified_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    campaigns = models.JSONField(
        default=list, blank=True, help_text="The ids of those in which the fault then counted."
    )
    waivers = models.JSONField(default=list, blank=True, help_text="The ids of those it rests on.")
    acceptance = models.ForeignKey(
        "imports.Acceptance",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="verifications",
        help_text="For a fix made elsewhere: it bears the signature, for many reports at once.",
    )
    withdrawn = models.BooleanField(default=False)
    entered = models.PositiveBigIntegerField(help_text="Its place in the journal.")

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["problem"], condition=models.Q(withdrawn=False), name="one_verification"
            )
        ]

    def __str__(self) -> str:
        return f"Verification of {self.date}"

    def clean(self) -> None:
        if self.diagnosis is not None and not self.is_fix:
            raise ValidationError({"diagnosis": "With no fix, there is no diagnosis to credit."})

    @property
    def is_fix(self) -> bool:
        return self.effectiveness is not None and self.effectiveness.high > 0

    @property
    def accepts_risk(self) -> bool:
        """Nothing was fixed. A nonconformance can be fixed with no effectiveness given."""
        nothing_done = bool(self.problem.plan.no_action_reason)
        return nothing_done or (self.effectiveness is not None and not self.is_fix)


def verified_before(verification: Any, date: datetime.date, entered: int) -> bool:
    """Within a day the journal gives the order, except for a fix that was made elsewhere."""
    if verification.acceptance_id:
        return bool(verification.date < date)
    return (verification.date, verification.entered) < (date, entered)


def _name_elsewhere(label: str) -> Any:
    """For a row from another site, whose link to a person names whoever imported it."""
    return models.CharField(label, max_length=320, blank=True)


def _person(user: User | None, name_elsewhere: str) -> str:
    return f"{name_elsewhere} on another site" if name_elsewhere else str(user)


class Comment(models.Model):
    BOOKKEEPING = ("problem", "author", "at")

    problem = models.ForeignKey(Problem, models.PROTECT, related_name="comments")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()
    text = Prose("comment", help_text="Write @ and a user name to notify that member.")
    markdown = markdown_field()
    author_elsewhere = _name_elsewhere("written elsewhere by")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Comment by {self.written_by}"

    @property
    def written_by(self) -> str:
        return _person(self.author, self.author_elsewhere)


class Dissent(models.Model):
    """A disagreement on the record. Neither it nor its answer can be changed or withdrawn."""

    BOOKKEEPING = ("problem", "author", "at", "answered_by", "answered_at")

    problem = models.ForeignKey(Problem, models.PROTECT, related_name="dissents")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()
    text = Prose("dissent", help_text="What you disagree with, and why.")
    answer = Prose(blank=True)
    answered_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    answered_at = models.DateTimeField(null=True, blank=True)
    author_elsewhere = _name_elsewhere("written elsewhere by")
    answerer_elsewhere = _name_elsewhere("answered elsewhere by")

    class Meta:
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(answer="", answered_by=None)
                | (
                    models.Q(answered_by__isnull=False)
                    & ~models.Q(answer="")
                    & (~models.Q(answered_by=models.F("author")) | ~models.Q(answerer_elsewhere=""))
                ),
                name="dissent_answered_by_another",
            )
        ]

    def __str__(self) -> str:
        return f"Dissent by {self.written_by}"

    @property
    def written_by(self) -> str:
        return _person(self.author, self.author_elsewhere)

    @property
    def answerer(self) -> str:
        return _person(self.answered_by, self.answerer_elsewhere)


class Link(models.Model):
    """A tie to another report. Recurrences and occurrences are fields of the report instead."""

    BOOKKEEPING = ("problem",)

    problem = models.ForeignKey(Problem, models.PROTECT, related_name="links")
    kind = models.CharField(max_length=20, choices=LinkKind)
    target = models.ForeignKey(Problem, models.PROTECT, related_name="links_in", verbose_name="to")
    removed = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["problem", "kind", "target"],
                condition=models.Q(removed=False),
                name="link_once",
            ),
            models.CheckConstraint(
                condition=~models.Q(problem=models.F("target")), name="no_link_to_itself"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.target}"


class CrossProjectLink(models.Model):
    """It holds only the other report's id, so the journal and exports tell nothing of that."""

    BOOKKEEPING = ("problem", "target_id")

    problem = models.ForeignKey(Problem, models.PROTECT, related_name="cross_project_links")
    kind = models.CharField(
        max_length=20, choices=[(kind.value, kind.label) for kind in CROSS_PROJECT_KINDS]
    )
    target_id = models.BigIntegerField(db_index=True)
    removed = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["problem", "kind", "target_id"],
                condition=models.Q(removed=False),
                name="cross_project_link_once",
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} a report in another project"
