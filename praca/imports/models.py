import json
from functools import cached_property
from operator import attrgetter
from pathlib import Path
from typing import Any, Self

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.text import capfirst

from praca.accounts.models import User
from praca.common.features import declared
from praca.common.fields import EstimateField, Prose
from praca.common.models import Record, one_of
from praca.journal.models import Signature, SignatureQuerySet
from praca.journal.values import snapshot
from praca.problems.models import Problem, Verification
from praca.projects.models import InProjectQuerySet, Project

# The journal's entries between these two actions are those of the import.
FINISHED, RECORDS_WRITTEN = "import.finished", "import.records_written"
ACCEPTED = ("date", "effectiveness")  # What an acceptance notes of each verification.


def kind_choices() -> list[tuple[str, str]]:
    """The name and label of each kind of file that an app declares."""
    kinds = sorted(declared("import_kinds"), key=attrgetter("order"))
    return [(kind.name, kind.label) for kind in kinds]


class Import(Record):
    """One file that came in."""

    BOOKKEEPING = ("project", "imported_by", "at")

    project = models.ForeignKey(Project, models.PROTECT, related_name="imports")
    number = models.PositiveIntegerField()
    kind = models.CharField(max_length=20, choices=kind_choices)
    file_name = models.CharField(max_length=255)
    sha256 = models.CharField("SHA-256 of the file", max_length=64)
    choices = models.JSONField("how it was read", blank=True)
    added = models.PositiveIntegerField()
    skipped = models.PositiveIntegerField()
    summary = Prose()
    imported_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    objects = InProjectQuerySet.as_manager()

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["project", "number"], name="import_once")]

    def __str__(self) -> str:
        return f"Import {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("import", args=[self.project.key, self.number])

    @property
    def undone(self) -> str:
        """Blank, "Undone" or "Partly undone"."""
        done = [undo for undo in self.undos.all() if undo.state == UndoState.DONE]
        if not done:
            return ""
        return "Partly undone" if done[-1].left else "Undone"

    @property
    def how_read(self) -> list[tuple[str, str]]:
        return [
            (capfirst(name.replace("_", " ")), _in_words(v)) for name, v in self.choices.items()
        ]


def _in_words(choice: Any, between: str = "\n") -> str:
    if not isinstance(choice, dict):
        return str(choice or "blank")
    return between.join(f"{name}: {_in_words(part, '; ')}" for name, part in choice.items())


class Acceptance(Record):
    """S&MA's one signature for the fixes of an import's reports that were closed elsewhere."""

    BOOKKEEPING = ("project", "reports")

    project = models.ForeignKey(Project, models.PROTECT, related_name="+")
    imported = models.ForeignKey(Import, models.PROTECT, related_name="acceptances")
    effectiveness = EstimateField(
        help_text="The chance that each fault is gone; a report’s own lower claim stands. "
        "0 accepts the risks with no fix."
    )
    evidence = Prose(help_text="What you have checked, in the old records or otherwise.")
    reports = models.JSONField(help_text="What was accepted of each, by its number.")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Acceptance of fixes from {self.imported}"

    def get_absolute_url(self) -> str:
        return f"{self.imported.get_absolute_url()}#accepted"

    @property
    def signatures(self) -> SignatureQuerySet:
        return Signature.objects.on(self)

    @property
    def signed_content(self) -> dict[str, Any]:
        return snapshot(self, ("imported", "effectiveness", "evidence", "reports"))

    def lists(self, verification: Verification) -> bool:
        listed = self.reports.get(verification.problem.number)
        return bool(listed == snapshot(verification, ACCEPTED))


class UndoState(models.TextChoices):
    PENDING = "pending", "Waiting for S&MA"
    DONE = "done"
    DECLINED = "declined"
    WITHDRAWN = "withdrawn"


class Undo(Record):
    """A request to void what an import made. It waits for S&MA if that could raise a figure."""

    BOOKKEEPING = ("project", "imported", "requested_by", "at", "voided", "reverted", "left")

    project = models.ForeignKey(Project, models.PROTECT, related_name="+")
    imported = models.ForeignKey(Import, models.PROTECT, related_name="undos")
    reason = Prose()
    with_worked_on = models.BooleanField("also the records worked on since", default=False)
    requested_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()
    state = models.CharField(max_length=20, choices=UndoState, default=UndoState.PENDING)
    needs_signature = models.BooleanField(default=False)
    # These are filled in when it is done.
    voided = models.JSONField(default=dict, blank=True, help_text="Ids, by their model's label.")
    reverted = models.JSONField(default=dict, blank=True, help_text="Likewise.")
    left = models.PositiveIntegerField(default=0, help_text="How many records it left.")
    summary = Prose(blank=True)

    objects = InProjectQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [
            one_of("state", UndoState, "undo_state_known"),
            models.UniqueConstraint(
                fields=["imported"], condition=models.Q(state="pending"), name="one_pending_undo"
            ),
        ]

    def __str__(self) -> str:
        return f"Undoing of {self.imported}"

    def get_absolute_url(self) -> str:
        return f"{self.imported.get_absolute_url()}#undo"

    @property
    def pending(self) -> bool:
        return self.state == UndoState.PENDING

    @property
    def is_signed(self) -> bool:
        return self.state == UndoState.DONE and self.needs_signature

    def signed_away(self, problem: Problem) -> bool:
        """Whether this undo is signed and voided the report.

        The report then needs no signature of its own.
        """
        return self.is_signed and problem.pk in self.voided_reports

    @cached_property
    def voided_reports(self) -> frozenset[int]:
        return frozenset(self.voided.get("problems.problem", ()))

    @property
    def signatures(self) -> SignatureQuerySet:
        return Signature.objects.on(self)

    @property
    def signed_content(self) -> dict[str, Any]:
        names = ("imported", "reason", "with_worked_on", "requested_by", "voided", "reverted")
        return snapshot(self, names)


class Mapping(models.Model):
    """How to read files of one layout, kept for the next one."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=20, choices=kind_choices)
    name = models.CharField(max_length=100)
    choices = models.JSONField(blank=True)

    objects = InProjectQuerySet.as_manager()

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(fields=["project", "kind", "name"], name="mapping_once")
        ]

    def __str__(self) -> str:
        return self.name


class Stage(models.TextChoices):
    CHECKING = "checking"
    FAULTY = "faulty", "Needs attention"
    READY = "ready", "Ready to import"
    IMPORTING = "importing"
    DONE = "done", "Imported"
    FAILED = "failed"


BUSY = (Stage.CHECKING, Stage.IMPORTING)


class UploadQuerySet(InProjectQuerySet["Upload"]):
    def visible_to(self, user: User) -> Self:
        """Like a draft, it is its owner's alone."""
        return super().visible_to(user).filter(user=user)


class Upload(Record):
    """A file on its way to being an import. Its version moves with its choices."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="+")
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=20, choices=kind_choices)
    file_name = models.CharField(max_length=255)
    stored_as = models.CharField(max_length=32)
    attachments_name = models.CharField(
        max_length=255, blank=True, help_text="Of a ZIP that came beside the file."
    )
    attachments_stored_as = models.CharField(max_length=32, blank=True)
    created_at = models.DateTimeField(db_index=True)
    choices = models.JSONField(default=dict)
    state = models.CharField(max_length=20, choices=Stage, default=Stage.CHECKING, db_index=True)
    review = models.JSONField(default=dict)
    faults = models.JSONField(default=list, help_text="All of them; the review has the first.")
    error = models.TextField(blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    started_at = models.DateTimeField(null=True)
    result = models.ForeignKey(Import, models.PROTECT, null=True, related_name="+")

    objects = UploadQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.file_name

    def get_absolute_url(self) -> str:
        return reverse("upload", args=[self.project.key, self.pk])

    @property
    def busy(self) -> bool:
        return self.state in BUSY

    @property
    def stored_name(self) -> str:
        return f"imports/{self.stored_as}"

    @property
    def stored_names(self) -> list[str]:
        """The storage names of the file, and then of any ZIP of attachments."""
        return [f"imports/{name}" for name in (self.stored_as, self.attachments_stored_as) if name]

    @property
    def path(self) -> Path:
        """Where it is on a site that has no bucket."""
        return Path(settings.ATTACHMENTS) / self.stored_name

    @property
    def progress_path(self) -> Path:
        """A file, since nobody else can see what the import's transaction writes."""
        return self.path.with_suffix(".progress")

    @property
    def progress(self) -> dict[str, Any] | None:
        if not self.busy:
            return None
        try:
            return dict(json.loads(self.progress_path.read_text()))
        except (OSError, ValueError):
            return {"stage": "Waiting for the worker", "done": 0, "total": 0}
