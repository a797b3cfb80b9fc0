from django.db import models

from praca.accounts.models import User
from praca.problems.models.board import Meeting
from praca.problems.models.problem import Problem


class AttachedFile(models.Model):
    """The bytes are stored under their checksum, and never change."""

    name = models.CharField("file name", max_length=255)
    caption = models.CharField(max_length=300, blank=True)
    media_type = models.CharField(
        max_length=100, help_text="Found from the bytes, never from the name or the sender."
    )
    size = models.PositiveBigIntegerField("size in bytes")
    sha256 = models.CharField("SHA-256", max_length=64)
    added_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    added_at = models.DateTimeField()
    removed = models.BooleanField("struck out", default=False)

    class Meta:
        abstract = True
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    @property
    def is_photo(self) -> bool:
        return self.media_type.startswith("image/")


class Attachment(AttachedFile):
    """A file of a report."""

    class Part(models.TextChoices):
        REPORT = "report", "Sections A to E"
        EVIDENCE = "evidence", "Evidence of the fix"
        ADDENDUM = "addendum", "Addendum: added later, and not signed"

    BOOKKEEPING = ("problem", "added_by", "added_at", "media_type")
    SIGNED = ("id", "part", "name", "caption", "size", "sha256")

    problem = models.ForeignKey(Problem, models.PROTECT, related_name="attachments")
    part = models.CharField("belongs to", max_length=20, choices=Part)

    @property
    def subject(self) -> Problem:
        return self.problem

    @property
    def is_addendum(self) -> bool:
        return self.part == self.Part.ADDENDUM


class MeetingFile(AttachedFile):
    """A paper of a board meeting. The minutes' signature covers it."""

    BOOKKEEPING = ("meeting", "added_by", "added_at", "media_type")
    SIGNED = ("id", "name", "caption", "size", "sha256")

    meeting = models.ForeignKey(Meeting, models.PROTECT, related_name="attachments")

    @property
    def subject(self) -> Meeting:
        return self.meeting
