from typing import Self

from django.db import models
from django.db.models import Exists, OuterRef, Q

from praca.accounts.models import User
from praca.common.fields import Prose
from praca.problems.models import AttachedFile, Attachment, Problem
from praca.projects.models import Membership

USUAL_SECTIONS = "AB"


class ShareQuerySet(models.QuerySet["Share"]):
    def of_guests(self) -> Self:
        """Not ended, and of people who are still guests. To read one, start from `shares_of`."""
        guests = Membership.objects.of_guests()
        theirs = guests.filter(user=OuterRef("user"), project=OuterRef("problem__project"))
        return self.filter(Exists(theirs), ended=False)


class Share(models.Model):
    """One guest's leave to read parts of one report. A report shared again gets a new row."""

    BOOKKEEPING = ("problem", "shared_by", "shared_at")

    problem = models.ForeignKey(Problem, models.PROTECT, related_name="shares")
    user = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name="guest")
    sections = models.CharField(max_length=7, help_text="Their letters. G is the signatures.")
    shared_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    shared_at = models.DateTimeField()
    ended = models.BooleanField(default=False)

    objects = ShareQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["problem", "user"], condition=Q(ended=False), name="share_once"
            )
        ]

    def __str__(self) -> str:
        return str(self.user)

    def get_absolute_url(self) -> str:
        return self.problem.get_absolute_url()

    @property
    def files(self) -> list[Attachment]:
        """The report's files that the guest may have. One that is struck out is no longer."""
        named = (row.attachment for row in self.named_files.all() if not row.removed)
        return sorted((file for file in named if not file.removed), key=lambda file: file.pk)


class SharedFile(models.Model):
    BOOKKEEPING = ("share",)

    share = models.ForeignKey(Share, models.PROTECT, related_name="named_files")
    attachment = models.ForeignKey(
        Attachment, models.PROTECT, related_name="+", verbose_name="file"
    )
    removed = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["share", "attachment"], condition=Q(removed=False), name="file_shared_once"
            )
        ]

    def __str__(self) -> str:
        return f"{self.attachment} with {self.share.user}"


class SharedComment(models.Model):
    """Written to guests, or by one. Ordinary comments are in a table that guests never read."""

    BOOKKEEPING = ("problem", "author", "at", "by_guest")

    problem = models.ForeignKey(Problem, models.PROTECT, related_name="shared_comments")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    by_guest = models.BooleanField()
    at = models.DateTimeField()
    text = Prose("comment", blank=True)  # Blank only beside files.

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{'Guest’s' if self.by_guest else 'Shared'} comment by {self.author}"

    def get_absolute_url(self) -> str:
        return f"{self.problem.get_absolute_url()}#{self.anchor}"

    @property
    def anchor(self) -> str:
        return f"shared-comment-{self.pk}"

    @property
    def guests(self) -> list[User]:
        """Those who read it. Every member does too."""
        chosen = [row.user for row in self.readers.all() if not row.removed]
        return [self.author, *chosen] if self.by_guest else chosen


class CommentReader(models.Model):
    """A guest whom a member chose to read a comment."""

    BOOKKEEPING = ("comment",)

    comment = models.ForeignKey(SharedComment, models.PROTECT, related_name="readers")
    user = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name="guest")
    removed = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["comment", "user"], condition=Q(removed=False), name="reader_once"
            )
        ]

    def __str__(self) -> str:
        return str(self.user)


class CommentFile(AttachedFile):
    """It goes to whoever reads its comment. It is no part of the report, so nothing signs it."""

    BOOKKEEPING = ("comment", "added_by", "added_at", "media_type")

    comment = models.ForeignKey(SharedComment, models.PROTECT, related_name="files")

    @property
    def subject(self) -> Problem:
        return self.comment.problem


class GuestNotice(models.Model):
    """What a guest was told. It is shown and mailed only while its share is in force."""

    share = models.ForeignKey(Share, models.PROTECT, related_name="notices")
    at = models.DateTimeField()
    headline = models.TextField()
    text = models.TextField(blank=True)
    anchor = models.CharField(max_length=30, blank=True)
    once = models.CharField(
        max_length=100, blank=True, help_text="Names a matter that a guest is told of only once."
    )
    read_at = models.DateTimeField(null=True, blank=True)
    mail_at = models.DateTimeField(null=True, blank=True, help_text="When to try mailing it next.")
    mail_failures = models.PositiveIntegerField(default=0)
    mail_error = models.TextField(blank=True)

    class Meta:
        ordering = ["-id"]
        indexes = [
            models.Index(
                fields=["mail_at"], condition=~Q(mail_at=None), name="guest_notice_to_mail"
            )
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["share", "once"], condition=~Q(once=""), name="guest_notice_once"
            )
        ]

    def __str__(self) -> str:
        return self.headline

    def get_absolute_url(self) -> str:
        return f"{self.share.get_absolute_url()}{self.anchor and '#'}{self.anchor}"
