from typing import Any, Self

from django.db import models

from praca.accounts.models import User
from praca.articles.models import ArticleDecision
from praca.common.fields import Prose, validate_past
from praca.common.models import Record
from praca.journal.models import Signature, SignatureQuerySet
from praca.journal.values import snapshot
from praca.problems.models import Attachment, Problem, Waiver
from praca.projects.models import Project

BY_GUEST, BY_LETTER = "customer", "customer_letter"
MEANINGS = {
    BY_GUEST: "I give this answer for the customer, on the terms shown.",
    BY_LETTER: "I record the customer’s approval of these terms, as the letter gives it.",
}


class Party(models.TextChoices):
    """What a guest signs as. It is no role on the project."""

    CUSTOMER = "customer"


class Answer(models.TextChoices):
    APPROVED = "approved", "Approve"
    DECLINED = "declined", "Decline"


def _link(to: Any, name: str) -> Any:
    return models.ForeignKey(
        to, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=name
    )


class ApprovalQuerySet(models.QuerySet["CustomerApproval"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(problem__in=Problem.objects.visible_to(user))

    def waiting(self) -> Self:
        return self.filter(answer="", lapsed=False)


class CustomerApproval(Record):
    """One request to the customer, or one letter from them, about one disposition or waiver."""

    BOOKKEEPING = ("project", "problem", "terms")
    SIGNED = (
        "problem",
        "waiver",
        "decision",
        "terms",
        "answer",
        "answered_on",
        "answerer",
        "comment",
    )

    project = models.ForeignKey(Project, models.PROTECT, related_name="customer_approvals")
    problem = models.ForeignKey(Problem, models.PROTECT, related_name="customer_approvals")
    # With neither, it is about the report's own disposition.
    waiver = _link(Waiver, "waiver")
    decision = _link(ArticleDecision, "decision on articles")
    terms = models.JSONField(help_text="Each label and value that the customer was shown.")
    guest = _link(User, "asked of")
    entered_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    entered_on = models.DateField()
    answer = models.CharField(
        max_length=20,
        choices=[(each.value, each.value.capitalize()) for each in Answer],
        blank=True,
    )
    answerer = models.CharField("given by", max_length=200, blank=True)
    answered_on = models.DateField("given on", null=True, blank=True, validators=[validate_past])
    comment = Prose(blank=True)
    letter = _link(Attachment, "letter")
    lapsed = models.BooleanField(default=False)

    objects = ApprovalQuerySet.as_manager()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.problem}: customer’s approval"

    def get_absolute_url(self) -> str:
        return f"{self.problem.get_absolute_url()}#customer"

    @property
    def subject(self) -> Problem | Waiver | ArticleDecision:
        found: Problem | Waiver | ArticleDecision = self.waiver or self.decision or self.problem
        return found

    @property
    def about(self) -> str:
        return about(self.subject)

    @property
    def status(self) -> str:
        return "lapsed" if self.lapsed else self.answer or "asked"

    @property
    def how(self) -> str:
        """Says which of the two it was: the customer's own signature, or S&MA's record."""
        if self.letter:
            return f"Recorded by {self.entered_by} for S&MA, from the letter {self.letter}"
        if self.answer:
            return f"Signed here by the customer’s guest, {self.answerer}"
        return f"Asked of {self.guest} on {self.entered_on}"

    @property
    def step(self) -> str:
        return BY_LETTER if self.letter_id else BY_GUEST

    @property
    def signatures(self) -> SignatureQuerySet:
        return Signature.objects.on(self)

    @property
    def signed_content(self) -> dict[str, Any]:
        letter = self.letter and snapshot(self.letter, ("name", "size", "sha256"))
        return snapshot(self, self.SIGNED) | {"letter": letter}


def about(subject: Problem | Waiver | ArticleDecision) -> str:
    if isinstance(subject, Waiver):
        return f"Waiver {subject}"
    if isinstance(subject, ArticleDecision):
        return f"Decision {subject.number} on articles"
    return "The disposition"
