import hashlib
import zlib

from django.db import models
from django.urls import reverse

from growth.status.models.issued import Damaged, IssuedReport
from growth.status.models.schedule import Schedule
from growth.status.models.scoped import Scoped
from praca.accounts.models import User
from praca.projects.models import InProjectQuerySet


class Rendering(models.TextChoices):
    WAITING = "waiting"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"


class Snapshot(Scoped):
    """The status at one moment, its files, and the job that makes them. Unsigned, it is a draft."""

    report = models.OneToOneField(IssuedReport, models.PROTECT, null=True, related_name="snapshot")
    requested_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    schedule = models.ForeignKey(Schedule, models.PROTECT, null=True, related_name="drafts")
    due_on = models.DateField(null=True)
    created_at = models.DateTimeField()
    ready = models.BooleanField(null=True)
    state = models.CharField(max_length=10, choices=Rendering, default=Rendering.WAITING)
    progress = models.PositiveSmallIntegerField(default=0, help_text="From 0 to 100.")
    stage = models.CharField(max_length=100, blank=True)
    error = models.TextField(blank=True)
    attempts = models.PositiveIntegerField(default=0, help_text="It also tells one from the next.")
    interruptions = models.PositiveSmallIntegerField(default=0)
    held_until = models.DateTimeField(null=True, help_text="After this, its job counts as lost.")

    objects = InProjectQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [models.UniqueConstraint(fields=["schedule", "due_on"], name="drafted_once")]

    def __str__(self) -> str:
        return str(self.report or f"Draft {self.pk}")

    def get_absolute_url(self) -> str:
        if self.report:
            return self.report.get_absolute_url()
        return reverse("status_draft", args=[self.project.key, self.pk])

    @property
    def done(self) -> bool:
        return self.state == Rendering.DONE

    @property
    def failed(self) -> bool:
        return self.state == Rendering.FAILED

    def file_name(self, name: str) -> str:
        stem = self.report or f"{self.project.key}-status-draft-{self.pk}"
        return name.replace("report", str(stem)) if "report" in name else f"{stem}-{name}"

    def store(self, name: str, content: bytes) -> None:
        self.files.create(name=name, packed=pack(content))

    def read(self, name: str) -> bytes:
        packed = self.files.filter(name=name).values_list("packed", flat=True).first()
        if packed is None:
            raise Damaged(f"The stored {name} of {self} is missing.")
        try:
            content = zlib.decompress(packed)
        except (zlib.error, TypeError) as error:
            raise Damaged(f"The stored {name} of {self} was altered.") from error
        report = self.report
        if report and checksum(content) != getattr(report, report.CHECKSUMS[name]):
            raise Damaged(f"The stored {name} of {self} was altered.")
        return content

    def mail_attachment(self) -> tuple[str, bytes, str] | None:
        """The PDF's name, bytes and type for a notice's email, if the schedule attaches it."""
        if not (self.done and self.schedule and self.schedule.attach_pdf):
            return None
        try:
            return self.file_name("report.pdf"), self.read("report.pdf"), "application/pdf"
        except Damaged:  # Or it would hold up all of a person's mail.
            return None


class SnapshotFile(models.Model):
    """In the database, so that a report and its files are stored together or not at all."""

    snapshot = models.ForeignKey(Snapshot, models.CASCADE, related_name="files")
    name = models.CharField(max_length=20)
    packed = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["snapshot", "name"], name="file_once")]

    def __str__(self) -> str:
        return self.name


def pack(content: bytes) -> bytes:
    return zlib.compress(content)


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
