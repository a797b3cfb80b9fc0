import datetime

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q

from growth.models.campaign import Campaign
from praca.common.fields import Prose, validate_past


class DesignChange(models.Model):
    """A block upgrade: from its date, a share of the campaign's item is new and untested."""

    BOOKKEEPING = ("campaign", "entered")
    FIELDS = ("date", "share", "description")

    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="design_changes")
    date = models.DateField(
        validators=[validate_past], help_text="Runs from then on are of the new design."
    )
    share = models.FloatField(
        "share that is new", help_text="Of the whole item, by where its faults could lie."
    )
    description = Prose(help_text="What changed, and how you judged the share.")
    withdrawn = models.BooleanField(default=False)
    entered = models.PositiveBigIntegerField(default=0, help_text="Its place in the journal.")

    class Meta:
        ordering = ["date", "entered"]
        constraints = [
            models.CheckConstraint(
                condition=Q(share__gt=0, share__lte=1), name="design_change_share"
            )
        ]

    def __str__(self) -> str:
        return f"Design change of {self.date} ({self.campaign.key})"

    def clean(self) -> None:
        if not 0 < self.share <= 1:
            raise ValidationError({"share": "Enter a number above 0 and at most 1."})
        that_day = self.campaign.design_changes.filter(date=self.date, withdrawn=False)
        twins = that_day.filter(description__iexact=self.description).exclude(pk=self.pk)
        if not self.withdrawn and twins.exists():
            message = "This change is on record already, for the same day. Correct that one."
            raise ValidationError({"description": message})

    @property
    def project_id(self) -> int:
        return self.campaign.project_id

    @property
    def happened(self) -> tuple[datetime.date, int]:
        """Its place among events: by date, then by order of entry."""
        return self.date, self.entered
