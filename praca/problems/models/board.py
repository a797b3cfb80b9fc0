"""The material and failure review boards: their meetings, agendas and votes."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone

from praca.accounts.models import User
from praca.common.fields import Prose, validate_date
from praca.common.models import Record, one_of
from praca.common.orm.related import children
from praca.journal.models import Signature, SignatureQuerySet
from praca.problems.choices import Disposition, MeetingKind
from praca.problems.models.problem import Problem
from praca.projects.models import InProjectQuerySet, Project


class Meeting(Record):
    BOOKKEEPING = ("project",)
    FIELDS = ("date", "place", "minutes")

    project = models.ForeignKey(Project, models.PROTECT, related_name="meetings")
    number = models.PositiveIntegerField()
    kind = models.CharField(
        "board", max_length=20, choices=MeetingKind, default=MeetingKind.MATERIAL_REVIEW
    )
    date = models.DateField(validators=[validate_date])
    place = models.CharField(max_length=200, blank=True)
    minutes = Prose(blank=True, help_text="What was discussed, and who else attended.")
    closed = models.BooleanField("minutes signed", default=False)

    objects = InProjectQuerySet.as_manager()

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["project", "number"], name="meeting_once")]

    def __str__(self) -> str:
        board = "Failure review" if self.reviews_failures else "Board"
        return f"{board} meeting {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("meeting", args=[self.project.key, self.number])

    @property
    def reviews_failures(self) -> bool:
        return self.kind == MeetingKind.FAILURE_REVIEW

    @property
    def reviewed(self) -> list["FailureReview"]:
        """A failure review board's agenda."""
        return [row for row in children(self, "reviews") if not row.removed]

    @property
    def files(self) -> list[Any]:
        return [row for row in children(self, "attachments") if not row.removed]

    @property
    def members(self) -> list[User]:
        return [seat.user for seat in self.seats.all() if not seat.removed]

    @property
    def member_ids(self) -> list[int]:
        return [seat.user_id for seat in self.seats.all() if not seat.removed]

    @property
    def upcoming(self) -> bool:
        return self.date > timezone.localdate()

    def seats_user(self, user: User) -> bool:
        return user.pk in self.member_ids

    @property
    def signatures(self) -> SignatureQuerySet:
        return Signature.objects.on(self)


class Seat(models.Model):
    BOOKKEEPING = ("meeting",)

    meeting = models.ForeignKey(Meeting, models.PROTECT, related_name="seats")
    user = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name="member")
    removed = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["meeting", "user"], condition=models.Q(removed=False), name="one_seat_each"
            )
        ]

    def __str__(self) -> str:
        return str(self.user)


class FailureReview(models.Model):
    """A report before a meeting of the failure review board. It moves the report to no state."""

    BOOKKEEPING = ("meeting", "problem")

    meeting = models.ForeignKey(Meeting, models.PROTECT, related_name="reviews")
    problem = models.ForeignKey(Problem, models.PROTECT, related_name="failure_reviews")
    finding = Prose(blank=True, help_text="What the board concluded and directed.")
    removed = models.BooleanField("taken off the agenda", default=False)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["meeting", "problem"],
                condition=models.Q(removed=False),
                name="reviewed_once_a_meeting",
            )
        ]

    def __str__(self) -> str:
        return f"{self.problem} at failure review meeting {self.meeting.number}"


class Ruling(models.TextChoices):
    PENDING = "pending", "Not decided"
    APPROVED = "approved"
    REJECTED = "rejected"
    DEFERRED = "deferred"
    LAPSED = "lapsed", "Sent back before a decision"


class AgendaItem(models.Model):
    BOOKKEEPING = ("meeting", "problem")

    meeting = models.ForeignKey(Meeting, models.PROTECT, related_name="agenda")
    problem = models.ForeignKey(Problem, models.PROTECT, related_name="agenda_items")
    disposition = models.CharField(
        "disposition proposed", max_length=20, choices=Disposition, help_text="As it then stood."
    )
    decision = models.CharField(max_length=20, choices=Ruling, default=Ruling.PENDING)
    rationale = Prose(blank=True, help_text="Why, and on what conditions.")
    superseded = models.BooleanField(default=False, help_text="The report has gone back since.")

    class Meta:
        ordering = ["id"]
        constraints = [
            one_of("decision", Ruling, "ruling_known"),
            models.UniqueConstraint(
                fields=["problem"],
                condition=models.Q(decision__in=["pending", "approved"], superseded=False),
                name="before_one_board",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.problem} at board meeting {self.meeting.number}"

    @property
    def pending(self) -> bool:
        return self.decision == Ruling.PENDING

    def vote_of(self, user: User) -> "Vote | None":
        return next((vote for vote in self.votes.all() if vote.voter_id == user.pk), None)

    def vote_cast_by(self, user: User) -> "Vote | None":
        """The vote that this user cast, in their own name or as a stand-in. Nobody casts two."""
        return next((vote for vote in self.votes.all() if vote.cast_by_id == user.pk), None)

    @property
    def stands(self) -> bool:
        return self.decision in (Ruling.PENDING, Ruling.APPROVED) and not self.superseded


class Vote(models.Model):
    class Choice(models.TextChoices):
        FOR = "for"
        AGAINST = "against"
        ABSTAIN = "abstain"

    BOOKKEEPING = ("item", "voter")
    FIELDS = ("choice", "comment")

    item = models.ForeignKey(AgendaItem, models.PROTECT, related_name="votes")
    voter = models.ForeignKey(User, models.PROTECT, related_name="+")
    stand_in = models.ForeignKey(
        User,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="cast by the stand-in",
    )
    choice = models.CharField("vote", max_length=20, choices=Choice)
    comment = Prose(blank=True, help_text="Needed with a vote against. It prints with the report.")

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["item", "voter"], name="one_vote_each"),
            models.UniqueConstraint(fields=["item", "stand_in"], name="one_vote_a_stand_in"),
        ]

    def __str__(self) -> str:
        return f"Vote of {self.voter}"

    def clean(self) -> None:
        if self.choice == self.Choice.AGAINST and not self.comment:
            raise ValidationError({"comment": "Say why you are against."})

    @property
    def cast_by_id(self) -> int:
        return self.stand_in_id or self.voter_id

    @property
    def cast_by_name(self) -> str:
        if self.stand_in:
            return f"{self.stand_in}, standing in for {self.voter}"
        return str(self.voter)
