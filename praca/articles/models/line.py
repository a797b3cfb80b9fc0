from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse

from praca.accounts.models import User
from praca.articles.choices import NOT_FOR_USE, REINSPECTED, UNFINISHED, LineDisposition, LineState
from praca.articles.models.decision import ArticleDecision
from praca.common.fields import Prose, validate_amount
from praca.common.models import Record, one_of
from praca.hardware.models import Lot
from praca.problems.choices import ReportState
from praca.problems.models import Problem
from praca.problems.models.of_report import OfReportQuerySet
from praca.projects.models import Project, Unit


class ArticleLineQuerySet(OfReportQuerySet["ArticleLine"]):
    def standing(self) -> Self:
        return self.filter(struck_out=False).exclude(problem__state=ReportState.VOID)

    def unfinished(self) -> Self:
        """Suspect, or dispositioned and not yet done. A retrofit may be on a closed report."""
        return self.standing().filter(state__in=UNFINISHED)

    def held(self) -> Self:
        """On void reports too: only S&MA's signature lifts a hold. Do not add `standing`."""
        return self.filter(hold=True)

    def scrapped(self) -> Self:
        """From the signing of the disposition, and on void reports too. Do not add `standing`."""
        return self.filter(disposition=LineDisposition.SCRAP)

    def not_for_use(self) -> Self:
        """Scrapped or returned, as `scrapped`."""
        return self.filter(disposition__in=NOT_FOR_USE)

    def open_or_held(self) -> Self:
        return self.unfinished() | self.held()


def _link(to: Any, name: str, related_name: str = "+") -> Any:
    return models.ForeignKey(
        to, models.PROTECT, null=True, blank=True, verbose_name=name, related_name=related_name
    )


class ArticleLine(Record):
    """A unit, or a quantity from a lot, that a report's problem may touch."""

    BOOKKEEPING = ("project", "problem", "workers")
    COSTS = ("material_cost", "labour_cost")

    project = models.ForeignKey(Project, models.PROTECT, related_name="article_lines")
    problem = models.ForeignKey(Problem, models.PROTECT, related_name="article_lines")
    unit = _link(Unit, "unit", "article_lines")
    lot = _link(Lot, "lot", "article_lines")
    quantity = models.PositiveIntegerField(default=1, help_text="From a lot.")
    split_from = _link("self", "split from")
    added_on = models.DateField()

    state = models.CharField(max_length=20, choices=LineState, default=LineState.SUSPECT.value)
    disposition = models.CharField(
        max_length=20, choices=LineDisposition, blank=True, help_text="Blank until it is signed."
    )
    dispositioned_on = models.DateField(null=True, blank=True)
    finished_on = models.DateField(null=True, blank=True)
    hold = models.BooleanField("on hold", default=False)
    struck_out = models.BooleanField(default=False)
    taken_back = models.BooleanField("a decision was taken back", default=False)

    work = Prose("work done", blank=True)
    worked_by = _link(User, "work done by")
    workers = models.JSONField(default=list, blank=True, help_text="The ids of all who ever did.")
    material_cost = models.FloatField(null=True, blank=True, validators=[validate_amount])
    labour_cost = models.FloatField(null=True, blank=True, validators=[validate_amount])

    # The signed decisions on which its state rests. A suspect's disposition is only proposed.
    decision = _link(ArticleDecision, "disposition decision", "lines")
    inspection = _link(ArticleDecision, "clearance or reinspection")
    lifting = _link(ArticleDecision, "hold lifted by")
    release = _link(ArticleDecision, "release for installation")

    objects = ArticleLineQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        indexes = [
            models.Index(fields=["project", "state"], name="article_by_state"),
            models.Index(fields=["project"], condition=Q(hold=True), name="article_held"),
            models.Index(fields=["project", "disposition"], name="article_by_disposition"),
        ]
        constraints = [
            models.CheckConstraint(
                condition=Q(unit__isnull=False, lot=None, quantity=1)
                | Q(unit=None, lot__isnull=False, quantity__gte=1),
                name="article_is_a_unit_or_a_lot",
            ),
            one_of("state", LineState, "article_state_known"),
            models.CheckConstraint(
                condition=Q(disposition="", state__in=["suspect", "cleared"])
                | (~Q(disposition="") & Q(state__in=["dispositioned", "done"])),
                name="article_disposition_fits_state",
            ),
            models.CheckConstraint(
                condition=Q(struck_out=False) | Q(hold=False, state="suspect"),
                name="struck_out_article_is_free",
            ),
            models.UniqueConstraint(
                fields=["problem", "unit"], condition=Q(struck_out=False), name="article_once"
            ),
        ]

    def __str__(self) -> str:
        return str(self.unit) if self.unit_id else f"{self.quantity:,} of lot {self.lot}"

    def get_absolute_url(self) -> str:
        return reverse("report_articles", args=[self.project.key, self.problem.number])

    def clean(self) -> None:
        if (self.unit_id is None) == (self.lot_id is None):
            raise ValidationError({"unit": "Give a unit, or a lot and a quantity, but not both."})
        if self.unit_id and self.quantity != 1:
            raise ValidationError({"quantity": "A unit is one article. Leave this at 1."})
        if not self.quantity or self.quantity < 1:
            raise ValidationError({"quantity": "Say how many of the lot, from 1 up."})

    @property
    def article(self) -> Unit | Lot:
        article: Unit | Lot = self.unit or self.lot
        return article

    @property
    def proposed(self) -> bool:
        """Whether a disposition waits for its signatures."""
        return self.state == LineState.SUSPECT and self.decision_id is not None

    @property
    def scrapped(self) -> bool:
        return self.disposition == LineDisposition.SCRAP

    @property
    def awaits_reinspection(self) -> bool:
        worked = self.state == LineState.DISPOSITIONED and bool(self.work)
        return worked and self.disposition in REINSPECTED

    @property
    def cost(self) -> float | None:
        given = [cost for cost in (self.material_cost, self.labour_cost) if cost is not None]
        return sum(given) if given else None

    @property
    def status(self) -> str:
        """Its state and disposition, as people say them."""
        if self.struck_out:
            return "Struck out"
        if self.proposed:
            return "Disposition proposed"
        if self.awaits_reinspection:
            return "To reinspect"
        return status_in_words(self.state, self.disposition)


_WORDS = {
    "rework": ("To rework", "Reworked"),
    "repair": ("To repair", "Repaired"),
    "use_as_is": ("Use as is", "Use as is"),
    "return": ("To return", "Returned"),
    "scrap": ("To scrap", "Scrapped"),
    "waiver": ("Needs its waiver", "Waived"),
    "retrofit": ("To retrofit", "Retrofitted"),
}


def status_in_words(state: str, disposition: str) -> str:
    return _WORDS[disposition][state == LineState.DONE] if disposition else state.capitalize()
