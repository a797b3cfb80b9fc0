"""What is signed about some of a report's articles, and the board's votes on it."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse

from praca.accounts.models import User
from praca.articles.choices import DecisionKind, DecisionState, LineDisposition
from praca.common.fields import Prose
from praca.common.models import Record, one_of
from praca.common.wording import first_few
from praca.journal.models import Signature, SignatureQuerySet
from praca.journal.values import signed_snapshot, snapshot
from praca.problems.choices import BOARD_DISPOSITIONS
from praca.problems.class_rules import WithCustomerSlot
from praca.problems.models import Meeting, Problem, Ruling, Vote
from praca.problems.models.of_report import OfReportQuerySet
from praca.projects.models import Project, Unit
from praca.projects.roles import RolesField

# Signed even when blank. Never change these: stored signatures depend on them.
_SIGNED = ("problem", "number", "kind", "disposition", "statement", "parent", "articles")


class ArticleDecision(Record, WithCustomerSlot):
    """One decision on several lines. What it says never changes: a wrong one is withdrawn."""

    BOOKKEEPING = ("project", "problem", "articles", "signers")

    project = models.ForeignKey(Project, models.PROTECT, related_name="article_decisions")
    problem = models.ForeignKey(Problem, models.PROTECT, related_name="article_decisions")
    number = models.PositiveIntegerField()
    kind = models.CharField(max_length=20, choices=DecisionKind)
    state = models.CharField(max_length=20, choices=DecisionState)
    disposition = models.CharField(max_length=20, choices=LineDisposition, blank=True)
    statement = Prose()
    parent = models.ForeignKey(
        Unit, models.PROTECT, null=True, blank=True, related_name="+", verbose_name="released into"
    )
    articles = models.JSONField(help_text="Each line as it stood: its id, article and quantity.")
    written_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    written_on = models.DateField()
    signers = RolesField()
    meeting = models.ForeignKey(
        Meeting, models.PROTECT, null=True, blank=True, related_name="article_decisions"
    )
    ruling = models.CharField("board’s decision", max_length=20, choices=Ruling, blank=True)
    board_rationale = Prose("board’s rationale", blank=True)
    board_waived = models.BooleanField("its report’s class needs no board", default=False)

    objects = OfReportQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["problem", "number"], name="article_decision_once"),
            one_of("kind", DecisionKind, "article_decision_kind_known"),
            one_of("state", DecisionState, "article_decision_state_known"),
        ]

    def __str__(self) -> str:
        return f"{self.problem} decision {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("article_decision", args=[self.project.key, self.pk])

    @property
    def title(self) -> str:
        return self.get_disposition_display() or self.get_kind_display()

    @property
    def covers(self) -> str:
        return first_few([article["name"] for article in self.articles], 5)

    @property
    def pending(self) -> bool:
        return self.state == DecisionState.PENDING

    @property
    def needs_board(self) -> bool:
        return self.disposition in BOARD_DISPOSITIONS and not self.board_waived

    @property
    def awaits_board(self) -> bool:
        return self.pending and self.needs_board and self.ruling != Ruling.APPROVED

    @property
    def signatures(self) -> SignatureQuerySet:
        return Signature.objects.on(self)

    @property
    def signed_content(self) -> dict[str, Any]:
        return signed_snapshot(self, _SIGNED, _SIGNED)

    @property
    def board_content(self) -> dict[str, Any]:
        votes = [snapshot(vote, ("voter", "choice", "comment")) for vote in self.votes.all()]
        ruling = snapshot(self, ("meeting", "ruling", "board_rationale"))
        return self.signed_content | ruling | {"votes": votes}

    def vote_cast_by(self, user: User) -> "ArticleVote | None":
        return next((vote for vote in self.votes.all() if vote.cast_by_id == user.pk), None)


class ArticleVote(models.Model):
    BOOKKEEPING = ("decision", "voter")

    decision = models.ForeignKey(ArticleDecision, models.PROTECT, related_name="votes")
    voter = models.ForeignKey(User, models.PROTECT, related_name="+")
    stand_in = models.ForeignKey(
        User,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="cast by the stand-in",
    )
    choice = models.CharField("vote", max_length=20, choices=Vote.Choice)
    comment = Prose(blank=True, help_text="Needed with a vote against.")

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["decision", "voter"], name="one_article_vote_each"),
            models.UniqueConstraint(
                fields=["decision", "stand_in"], name="one_article_vote_a_stand_in"
            ),
        ]

    def __str__(self) -> str:
        return f"Vote of {self.voter}"

    def clean(self) -> None:
        if self.choice == Vote.Choice.AGAINST and not self.comment:
            raise ValidationError({"comment": "Say why you are against."})

    @property
    def cast_by_id(self) -> int:
        return self.stand_in_id or self.voter_id
