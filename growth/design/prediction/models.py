from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q

from growth.methods import allocation, blocks
from praca.common.fields import Prose, validate_amount, validate_fraction
from praca.common.models import one_of
from praca.projects.models import Item


class Arrangement(models.TextChoices):
    SERIES = blocks.SERIES, "In series: all are needed"
    PARALLEL = blocks.PARALLEL, "In parallel: any one is enough"
    K_OF_N = blocks.K_OF_N, "k of n: some are needed"
    STANDBY = blocks.STANDBY, "On standby: one runs at a time"


class Apportionment(models.TextChoices):
    EQUAL = allocation.EQUAL, "Equal"
    ARINC = allocation.ARINC, "ARINC: by predicted failure rate"
    AGREE = allocation.AGREE, "AGREE: by parts count and importance"


def _fraction(name: str, help_text: str, **options: Any) -> Any:
    return models.FloatField(name, validators=[validate_fraction], help_text=help_text, **options)


def _amount(name: str, help_text: str, **options: Any) -> Any:
    return models.FloatField(name, validators=[validate_amount], help_text=help_text, **options)


def _count(name: str, help_text: str, **options: Any) -> Any:
    limits = [MinValueValidator(1), MaxValueValidator(1_000_000)]
    return models.PositiveIntegerField(name, validators=limits, help_text=help_text, **options)


def _arrangement(name: str, help_text: str) -> Any:
    return models.CharField(
        name, max_length=10, choices=Arrangement, default=Arrangement.SERIES, help_text=help_text
    )


_OPTIONAL = {"null": True, "blank": True}


class Design(models.Model):
    """What is predicted of an item, and asked of it. An item with no row has the defaults."""

    BOOKKEEPING = ("item",)
    GROUPS = {
        "Mission": ("operating_hours", "excluded"),
        "Its own prediction": ("reliability", "failure_rate", "application_factor", "source"),
        "Its parts": ("arrangement", "needed"),
        "More than one of it": ("quantity", "copies", "copies_needed"),
        "Standby": ("switch_reliability",),
        "Allocation": ("goal", "method", "parts_count", "importance"),
    }
    FIELDS = tuple(name for names in GROUPS.values() for name in names)

    item = models.OneToOneField(Item, models.PROTECT, related_name="design")
    operating_hours = _amount(
        "operating hours",
        "In one mission. Left blank, those of the item that it is part of.",
        **_OPTIONAL,
    )
    excluded = models.BooleanField(
        "takes no part in the mission",
        default=False,
        help_text="As for ground equipment. It and its parts are neither allocated nor predicted.",
    )
    reliability = _fraction(
        "reliability",
        "Of one, over one mission. Leave this and the failure rate blank to combine its parts.",
        **_OPTIONAL,
    )
    failure_rate = _amount("failure rate", "Of one, per million hours.", **_OPTIONAL)
    application_factor = _amount(
        "application factor", "Multiplies the failure rate, for its environment.", default=1
    )
    source = Prose(blank=True, help_text="Where the reliability or failure rate comes from.")
    arrangement = _arrangement("its parts are", "Standbys take over in the order of the tree.")
    needed = _count("parts needed", "The k, for k of n.", **_OPTIONAL)
    quantity = _count("quantity", "How many of it the item above has.", default=1)
    copies = _arrangement("they are", "How they combine, if there is more than one.")
    copies_needed = _count("copies needed", "The k, for k of n.", **_OPTIONAL)
    switch_reliability = _fraction(
        "switch reliability", "The chance that each changeover to a standby works.", default=1
    )
    goal = _fraction(
        "design goal",
        "For one mission. Set it on the system: left blank, an item gets its share from above.",
        **_OPTIONAL,
    )
    method = models.CharField(
        "shared among its parts by",
        max_length=10,
        choices=Apportionment,
        blank=True,
        help_text="Left blank, as for the item above; and at the top, equally.",
    )
    parts_count = _count(
        "parts count", "For AGREE: of one. Left blank, the sum over its parts.", **_OPTIONAL
    )
    importance = _fraction(
        "importance", "For AGREE: the chance that its failure fails the item above.", default=1
    )

    class Meta:
        constraints = [
            one_of("arrangement", Arrangement, "design_arrangement_known"),
            one_of("copies", Arrangement, "design_copies_known"),
            models.CheckConstraint(
                condition=Q(reliability=None) | Q(failure_rate=None), name="design_has_one_figure"
            ),
        ]

    def __str__(self) -> str:
        return f"Design of {self.item}"

    def clean(self) -> None:
        most = blocks.MOST_REDUNDANT
        figures = sum(each is not None for each in (self.reliability, self.failure_rate))
        voting = {name: getattr(self, name) == blocks.K_OF_N for name in ("arrangement", "copies")}
        only_for_k = "Give this for k of n, and only then."
        faults = [
            ("failure_rate", figures > 1, "Give a reliability or a failure rate, not both."),
            ("source", figures and not self.source, "Say where the figure comes from."),
            ("application_factor", not self.application_factor, "Enter a number above 0."),
            (
                "application_factor",
                self.application_factor != 1 and self.failure_rate is None,
                "This goes only with a failure rate. Otherwise leave it at 1.",
            ),
            ("needed", voting["arrangement"] != bool(self.needed), only_for_k),
            ("copies_needed", voting["copies"] != bool(self.copies_needed), only_for_k),
            ("copies_needed", (self.copies_needed or 1) > self.quantity, "There are not so many."),
            (
                "quantity",
                self.copies != blocks.SERIES and not 2 <= self.quantity <= most,
                f"Redundant copies number from 2 to {most}.",
            ),
            (
                "switch_reliability",
                self.switch_reliability != 1
                and blocks.STANDBY not in (self.arrangement, self.copies),
                "This goes only with a standby. Otherwise leave it at 1.",
            ),
            ("goal", self.goal in (0, 1), "Enter a number above 0 and below 1, such as 0.98."),
            ("importance", not self.importance, "Enter a number above 0."),
            (
                "excluded",
                self.excluded and not self.item.parent_id,
                "The system itself takes part.",
            ),
        ]
        if errors := {name: message for name, wrong, message in faults if wrong}:
            raise ValidationError(errors)
