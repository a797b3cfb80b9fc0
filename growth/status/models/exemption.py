from django.db import models

from praca.common.fields import Prose
from praca.common.idempotency import digest
from praca.common.models import Record
from praca.common.types import Json
from praca.journal.models import Signature, SignatureQuerySet
from praca.journal.values import snapshot
from praca.problems.models import Problem
from praca.projects.models import InProjectQuerySet, Project, Unit

# Stored exemptions hold a hash of these, so never change the list.
_JUDGED_ON = (
    "title",
    "description",
    "measured",
    "specified",
    "item_id",
    "unit_id",
    "lot_affected",
    "kind",
    "red_flag",
    "root_cause",
)


def basis_of(problem: Problem) -> str:
    """Changes when the report says something else of the fault, or another run shows it."""
    runs = problem.project.runs.filter(problem=problem, void=False).order_by("number")
    numbers = list(runs.values_list("number", flat=True))
    return digest([getattr(problem, name) for name in _JUDGED_ON], numbers)


class Exemption(Record):
    """S&MA's signed finding that a report on other hardware does not apply to one vehicle."""

    BOOKKEEPING = ("project", "basis")
    STEP = "not_applicable"
    MEANING = "I find that this problem report does not apply to this unit, for the reason given."

    project = models.ForeignKey(Project, models.PROTECT, related_name="exemptions")
    problem = models.ForeignKey(Problem, models.PROTECT, related_name="exemptions")
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="exemptions")
    reason = Prose(help_text="Why this fault cannot be in that unit. It prints in its status.")
    basis = models.CharField(max_length=64, help_text="A hash of what the report then said.")
    withdrawn = models.BooleanField(default=False)

    objects = InProjectQuerySet.as_manager()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.problem} does not apply to {self.unit}"

    def get_absolute_url(self) -> str:
        return f"{self.problem.get_absolute_url()}#exemptions"

    @property
    def is_current(self) -> bool:
        return not self.withdrawn and self.basis == basis_of(self.problem)

    @property
    def signatures(self) -> SignatureQuerySet:
        return Signature.objects.on(self)

    @property
    def signed_content(self) -> Json:
        return snapshot(self, ("problem", "unit", "reason", "basis"))
