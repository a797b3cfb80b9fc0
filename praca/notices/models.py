from typing import Any, Self

from django.apps import apps
from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.urls import reverse

from praca.accounts.models import User
from praca.common.models import one_of
from praca.problems.models import Problem
from praca.projects.models import Membership, Project


class NoticeKind(models.TextChoices):
    """In order of rank: an act that concerns a person in several ways takes the first."""

    SENT_BACK = "sent_back", "Sent back"
    SIGNATURE = "signature", "To sign"
    BOARD = "board", "Board"
    ASSIGNMENT = "assignment", "Assigned"
    DISSENT = "dissent", "Dissent"
    RECURRENCE = "recurrence", "Recurrence"
    OVERDUE = "overdue", "Overdue"
    REMINDER = "reminder", "Due soon"
    SAME_PART = "same_part", "Same part"
    RISE = "rise", "Rising trend"
    STATUS = "status", "Status report"
    STAND_IN = "stand_in", "Stand-in"
    MENTION = "mention", "Mention"
    OUTCOME = "outcome", "Outcome"
    WATCHING = "watching", "Watching"


class NoticeQuerySet(models.QuerySet["Notice"]):
    def of_members(self) -> Self:
        members = Membership.objects.filter(active=True, user__is_active=True)
        return self.filter(
            Exists(members.filter(user=OuterRef("user"), project=OuterRef("project")))
        )

    def visible_to(self, user: User) -> Self:
        """Their own, from the projects that they are still on."""
        mine = Membership.objects.filter(user=user, active=True).values("project")
        return self.filter(user=user, project__in=mine)

    def unread(self) -> Self:
        return self.filter(read_at=None)


class Notice(models.Model):
    """What one person was told of one act. It is a copy: the record is in the journal."""

    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    project = models.ForeignKey(Project, models.PROTECT, related_name="+")
    at = models.DateTimeField()
    kind = models.CharField(max_length=20, choices=NoticeKind)
    headline = models.TextField()
    also = models.JSONField(default=list, help_text="What else the same act means for you.")
    title = models.TextField(blank=True, help_text="The title of the record, as it then was.")
    text = models.TextField(blank=True, help_text="The start of the reason, comment or action.")
    actor_name = models.CharField(max_length=320, blank=True)
    subject_type = models.CharField(max_length=60)
    subject_id = models.BigIntegerField()
    subject_label = models.TextField()
    anchor = models.CharField(max_length=30, blank=True)
    once = models.CharField(
        max_length=100, blank=True, help_text="Names a matter that a person is told of only once."
    )
    requests = models.TextField(
        blank=True, help_text="The keys of what it asks for. It is read once none of that is open."
    )
    read_at = models.DateTimeField(null=True, blank=True)
    mail_pending = models.BooleanField(default=False)
    mailed_at = models.DateTimeField(null=True, blank=True)

    objects = NoticeQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        indexes = [
            models.Index(
                fields=["user", "project"], condition=Q(read_at=None), name="notice_unread"
            ),
            models.Index(
                fields=["subject_type", "subject_id"],
                condition=Q(read_at=None),
                name="notice_unread_by_subject",
            ),
            models.Index(fields=["user"], condition=Q(mail_pending=True), name="notice_to_mail"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["once", "user"], condition=~Q(once=""), name="notice_once"
            )
        ]

    def __str__(self) -> str:
        return self.headline

    def get_absolute_url(self) -> str:
        return reverse("open_notice", args=[self.pk])

    def read_subject(self) -> Any:
        """None for a draft status report that has since made way for newer ones."""
        return apps.get_model(self.subject_type).objects.filter(pk=self.subject_id).first()

    def subject_url(self) -> str:
        subject = self.read_subject() or self.project
        return f"{subject.get_absolute_url()}{self.anchor and '#'}{self.anchor}"


class Watch(models.Model):
    """A choice for or against watching a report. Without one, the default holds."""

    problem = models.ForeignKey(Problem, models.PROTECT, related_name="+")
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    watching = models.BooleanField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["problem", "user"], name="watch_once")]

    def __str__(self) -> str:
        return f"{self.user} on {self.problem}"


class Delivery(models.TextChoices):
    EACH = "each", "Each notice at once"
    DIGEST = "digest", "A daily digest"
    NONE = "none", "No mail"


class Retried(models.Model):
    """Somewhere that mail can fail, and when to try it again."""

    failures = models.PositiveIntegerField(default=0, help_text="Since the last success.")
    error = models.TextField(blank=True)
    failing_since = models.DateTimeField(null=True, blank=True)
    retry_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        abstract = True


class Mailbox(Retried):
    """How one person gets their mail."""

    user = models.OneToOneField(User, models.PROTECT, primary_key=True, related_name="mailbox")
    delivery = models.CharField(max_length=10, choices=Delivery, default=Delivery.EACH)
    held_until = models.DateTimeField(
        null=True, blank=True, help_text="Until then, one worker has the sole right to mail them."
    )

    class Meta:
        ordering = ["user__username"]
        constraints = [one_of("delivery", Delivery, "delivery_known")]

    def __str__(self) -> str:
        return f"Mailbox of {self.user}"

    @classmethod
    def of(cls, user: User) -> "Mailbox":
        return cls.objects.filter(user=user).first() or cls(user=user)


class MailServer(Retried):
    """How the SMTP server last answered. There is one row."""

    id = models.SmallIntegerField(primary_key=True, default=1)

    def __str__(self) -> str:
        return "The mail server"
