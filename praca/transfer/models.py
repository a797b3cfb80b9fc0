"""What another site's export says was done there. Anyone can forge one, so it earns nothing."""

import json
from typing import Any

from django.db import models

from praca.common.fields import EstimateField, Prose
from praca.journal.models import Signature
from praca.problems.models import Problem
from praca.projects.models import InProjectQuerySet, Project


def _source() -> Any:
    return models.CharField("came from", max_length=100, help_text="The project and its export.")


class AboutARecord(models.Model):
    """It names its record as a signature does."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="+")
    subject_type = models.CharField(max_length=60)
    subject_id = models.BigIntegerField()
    source = _source()

    objects = InProjectQuerySet.as_manager()

    class Meta:
        abstract = True


class Origin(AboutARecord):
    """Who did what to a record on the other site. Those people have no account here."""

    BOOKKEEPING = ("project", "subject_type", "subject_id")

    text = Prose("on the other site")

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(fields=["subject_type", "subject_id"], name="origin_subject")]

    def __str__(self) -> str:
        return self.source


class SignatureElsewhere(AboutARecord):
    """It fills no slot and earns no credit. If its record stayed behind, the import has it."""

    BOOKKEEPING = ("project", "subject_type", "subject_id", "content", "step", "role")

    subject_label = models.TextField("record there")
    step = models.CharField(max_length=30)
    signer_name = models.CharField("signed by", max_length=320)
    stands_in_for_name = models.CharField("standing in for", max_length=320, blank=True)
    role = models.CharField(max_length=30)
    role_name = models.CharField("as", max_length=60)
    meaning = models.TextField()
    signed_at = models.DateTimeField()
    content = models.TextField(help_text="What was signed, with the other site's ids.")
    content_hash = models.CharField(max_length=64)
    superseded_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["id"]
        verbose_name = "signature made elsewhere"
        indexes = [models.Index(fields=["subject_type", "subject_id"], name="elsewhere_subject")]

    def __str__(self) -> str:
        return f"{self.purpose}, as {self.role_name}"

    @property
    def purpose(self) -> str:
        return Signature(step=self.step).purpose

    @property
    def reason(self) -> str:
        """The signer's own, as for voiding a report."""
        try:
            return str(json.loads(self.content).get("reason") or "")
        except (ValueError, AttributeError, RecursionError):
            return ""


class VerificationElsewhere(models.Model):
    """Section F as the other site had it. It limits what S&MA's acceptance here can give."""

    BOOKKEEPING = ("problem", "entered")
    SHOWN = ("date", "evidence", "effectiveness", "diagnosis", "verified_by_name", "run")

    problem = models.ForeignKey(Problem, models.PROTECT, related_name="verifications_elsewhere")
    source = _source()
    date = models.DateField("date verified")
    evidence = Prose()
    effectiveness = EstimateField("confirmed effectiveness", null=True, blank=True)
    diagnosis = EstimateField("confirmed diagnosis effectiveness", null=True, blank=True)
    verified_by_name = models.CharField("verified by", max_length=320)
    run = models.CharField("confirming run", max_length=40, blank=True)
    withdrawn = models.BooleanField(default=False)
    entered = models.PositiveBigIntegerField(help_text="Its place among the events of its day.")

    class Meta:
        ordering = ["id"]
        verbose_name = "verification made elsewhere"

    def __str__(self) -> str:
        return f"Verification of {self.date}"
