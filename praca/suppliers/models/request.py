"""A supplier corrective action request, and the rounds in which it is answered."""

import datetime
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from praca.accounts.models import User
from praca.common.fields import Prose, validate_date, validate_past
from praca.common.models import Record, one_of
from praca.common.orm.related import children
from praca.journal.models import Signature, SignatureQuerySet
from praca.journal.values import signed_snapshot, snapshot
from praca.problems.choices import ReportState
from praca.problems.models import AttachedFile, Problem
from praca.projects.models import InProjectQuerySet, Project
from praca.suppliers.models.supplier import Supplier

STEP = "supplier_answer"
MEANING = "I have reviewed the supplier’s answer and its evidence, and accept it."
# Never change these: signatures cover them.
_SIGNED = ("number", "problem", "supplier", "asked")
_SIGNED_OF_ANSWER = (
    "round",
    "team",
    "description",
    "containment",
    "root_cause",
    "corrective_action",
    "validation",
    "prevention",
    "closure",
    "sent_on",
    "on_paper",
)
_SIGNED_OF_FILE = ("id", "name", "caption", "size", "sha256")


class RequestState(models.TextChoices):
    OPEN = "open", "With the supplier"
    ANSWERED = "answered", "Answered"
    ACCEPTED = "accepted"
    CANCELLED = "cancelled"


UNFINISHED = (RequestState.OPEN, RequestState.ANSWERED)


class RequestQuerySet(InProjectQuerySet["SupplierRequest"]):
    def visible_to(self, user: User) -> Self:
        """For members. A guest's are in `praca.suppliers.selectors.requests_of_guest`."""
        return self.filter(problem__in=Problem.objects.visible_to(user))

    def standing(self) -> Self:
        return self.exclude(problem__state=ReportState.VOID)

    def unfinished(self) -> Self:
        return self.standing().filter(state__in=UNFINISHED)


def _day(name: str, **options: Any) -> Any:
    return models.DateField(name, null=True, blank=True, **options)


def _person(name: str) -> Any:
    return models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=name
    )


class SupplierRequest(Record):
    """The supplier's guests can read all of it, with its history."""

    BOOKKEEPING = ("project", "problem", "sequence", "first_containment_due", "first_answer_due")
    DUE = ("containment_due", "answer_due")
    FIELDS = ("supplier", "asked", "raised_on", *DUE)

    project = models.ForeignKey(Project, models.PROTECT, related_name="supplier_requests")
    problem = models.ForeignKey(Problem, models.PROTECT, related_name="supplier_requests")
    supplier = models.ForeignKey(Supplier, models.PROTECT, related_name="requests")
    sequence = models.PositiveIntegerField()
    number = models.CharField(max_length=60)
    state = models.CharField(max_length=20, choices=RequestState, default=RequestState.OPEN.value)
    asked = Prose("what is asked")
    raised_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    raised_on = models.DateField(validators=[validate_past])

    containment_due = _day("containment due", validators=[validate_date])
    answer_due = models.DateField("full answer due", validators=[validate_date])
    first_containment_due = _day("containment first due")
    first_answer_due = models.DateField("full answer first due")

    # As last sent, since the draft can change afterwards. The date is that of the first sending.
    containment = Prose("containment sent", blank=True)
    contained_on = _day("containment sent on")
    containment_on_paper = models.BooleanField("containment received on paper", default=False)
    cancelled_because = Prose(blank=True)

    objects = RequestQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [
            one_of("state", RequestState, "supplier_request_state_known"),
            models.UniqueConstraint(fields=["project", "sequence"], name="supplier_request_once"),
            # Not of answered ones: moving a project turns every accepted one into that.
            models.UniqueConstraint(
                fields=["problem", "supplier"],
                condition=Q(state="open"),
                name="one_open_request_a_supplier",
            ),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("supplier_request", args=[self.project.key, self.pk])

    def clean(self) -> None:
        for name in self.DUE:
            if (due := getattr(self, name)) and due < self.raised_on:
                message = f"Give a date from {self.raised_on} on, when the request was raised."
                raise ValidationError({name: message})
        if self.containment_due and self.containment_due > self.answer_due:
            message = "Containment cannot be due after the full answer."
            raise ValidationError({"containment_due": message})

    @property
    def title(self) -> str:
        return self.problem.title

    @property
    def rounds(self) -> list["Answer"]:
        return children(self, "answers")

    @property
    def answer(self) -> "Answer":
        """The present round. It is a draft while the request is with the supplier."""
        return self.rounds[-1]

    @property
    def sent_rounds(self) -> list["Answer"]:
        return [each for each in self.rounds if each.sent_on]

    @property
    def sent_back(self) -> "Answer | None":
        """The round that the supplier is now asked to improve on."""
        return self.rounds[-2] if self.with_supplier and len(self.rounds) > 1 else None

    @property
    def evidence(self) -> list["AnswerFile"]:
        return [each for each in children(self, "files") if not each.removed]

    @property
    def lapsed(self) -> bool:
        return self.state in UNFINISHED and self.problem.state == ReportState.VOID

    @property
    def with_supplier(self) -> bool:
        return self.state == RequestState.OPEN and not self.lapsed

    @property
    def awaits_containment(self) -> bool:
        return self.with_supplier and bool(self.containment_due) and not self.contained_on

    @property
    def next_due(self) -> datetime.date | None:
        if not self.with_supplier:
            return None
        return self.containment_due if self.awaits_containment else self.answer_due

    @property
    def overdue(self) -> bool:
        return self.next_due is not None and self.next_due < timezone.localdate()

    @property
    def awaited(self) -> str:
        """What `next_due` is the date of."""
        return "containment" if self.awaits_containment else "answer"

    @property
    def status(self) -> str:
        if self.lapsed:
            return "Lapsed: its report is void"
        if self.overdue:
            return f"{self.awaited.capitalize()} overdue"
        return "Sent back" if self.sent_back else self.get_state_display()

    @property
    def signatures(self) -> SignatureQuerySet:
        return Signature.objects.on(self)

    @property
    def signed_content(self) -> dict[str, Any]:
        return signed_snapshot(self, _SIGNED, _SIGNED) | {
            "answer": snapshot(self.answer, _SIGNED_OF_ANSWER),
            "files": [{n: getattr(each, n) for n in _SIGNED_OF_FILE} for each in self.evidence],
        }


class Answer(models.Model):
    """One round. Once it is sent, its words never change."""

    class Outcome(models.TextChoices):
        ACCEPTED = "accepted"
        SENT_BACK = "sent_back", "Sent back"

    BOOKKEEPING = ("request",)
    STEPS = (
        "team",
        "description",
        "containment",
        "root_cause",
        "corrective_action",
        "validation",
        "prevention",
        "closure",
    )
    NEEDED = STEPS[:-1]

    request = models.ForeignKey(SupplierRequest, models.PROTECT, related_name="answers")
    round = models.PositiveIntegerField()

    team = Prose("D1 Team", blank=True, help_text="Who worked on it, and who leads.")
    description = Prose("D2 The problem", blank=True, help_text="What you found, and its extent.")
    containment = Prose(
        "D3 Containment", blank=True, help_text="What protects stock, work and shipments now."
    )
    root_cause = Prose(
        "D4 Root causes", blank=True, help_text="Why it happened, and why it was not caught."
    )
    corrective_action = Prose(
        "D5 Corrective actions chosen", blank=True, help_text="What removes each cause."
    )
    validation = Prose(
        "D6 Implementation and validation",
        blank=True,
        help_text="From which date or lot, and what shows that it works.",
    )
    prevention = Prose(
        "D7 Preventing recurrence", blank=True, help_text="In other products and procedures too."
    )
    closure = Prose("D8 Closure", blank=True, help_text="Optional: who approved this answer.")

    sent_on = _day("sent on")
    sent_by = _person("entered by")
    on_paper = models.BooleanField("received on paper", default=False)
    outcome = models.CharField(max_length=20, choices=Outcome, blank=True)
    decided_on = _day("decided on")
    sent_back_because = Prose(blank=True)

    class Meta:
        ordering = ["round", "id"]
        constraints = [
            models.UniqueConstraint(fields=["request", "round"], name="answer_round_once"),
            models.CheckConstraint(
                condition=Q(outcome="") | Q(sent_on__isnull=False), name="decided_answer_was_sent"
            ),
        ]

    def __str__(self) -> str:
        return f"Answer {self.round}"

    @property
    def provenance(self) -> str:
        if self.sent_by is None:
            how = "Received on paper" if self.on_paper else "Sent"
            return f"{how} on {self.sent_on}, at another site."
        if self.on_paper:
            return f"Received on paper on {self.sent_on}, and recorded by {self.sent_by}."
        return f"Sent by {self.sent_by} on {self.sent_on}."


class AnswerFile(AttachedFile):
    """Evidence. It stays for the later rounds, and the acceptance covers it."""

    BOOKKEEPING = ("request", "added_by", "added_at", "media_type")

    request = models.ForeignKey(SupplierRequest, models.PROTECT, related_name="files")
    round = models.PositiveIntegerField("added in round")

    @property
    def subject(self) -> SupplierRequest:
        return self.request
