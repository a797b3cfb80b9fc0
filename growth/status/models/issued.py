from collections.abc import Iterator
from typing import Any

from django.db import models
from django.urls import reverse

from growth.status.models.scoped import Scoped
from praca.accounts.models import User
from praca.common.fields import Prose
from praca.common.models import Record
from praca.journal.models import Entry, Signature, SignatureQuerySet
from praca.journal.values import snapshot
from praca.projects.models import InProjectQuerySet


class Damaged(Exception):
    """A stored file is not what was issued."""


def _checksum(of: str, **options: Any) -> Any:
    return models.CharField(f"SHA-256 of the {of}", max_length=64, **options)


class IssuedReport(Record, Scoped):
    """A signed status report. Only the last two checksums are set later, and only once."""

    BOOKKEEPING = ("project", "sequence", "issued_by", "issued_at", "baseline_sha256")
    # Stored signatures depend on these. Sign any later field through `signed_snapshot`.
    SIGNED = (
        "number",
        "item",
        "unit",
        "about",
        "ready",
        "remarks",
        "issued_at",
        "method",
        "journal_length",
        "journal_head",
        "inputs_sha256",
        "status_sha256",
        "baseline_sha256",
    )
    CHECKSUMS = {
        "inputs.json": "inputs_sha256",
        "status.json": "status_sha256",
        "baseline.json": "baseline_sha256",
        "report.pdf": "pdf_sha256",
        "report.xlsx": "workbook_sha256",
    }

    sequence = models.PositiveIntegerField()
    number = models.CharField(max_length=40)
    about = models.TextField("scope", help_text="In the words of that day: names can change.")
    ready = models.BooleanField()
    remarks = Prose(blank=True, help_text="What the review should know. It prints on page 1.")
    issued_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    issued_at = models.DateTimeField()
    method = models.PositiveSmallIntegerField("method version")
    journal_length = models.PositiveBigIntegerField("journal entries")
    journal_head = models.CharField("journal’s head hash", max_length=64)
    inputs_sha256 = _checksum("inputs")
    status_sha256 = _checksum("status")
    baseline_sha256 = _checksum("baseline for the next report")
    pdf_sha256 = _checksum("PDF", blank=True)
    workbook_sha256 = _checksum("workbook", blank=True)

    objects = InProjectQuerySet.as_manager()

    class Meta:
        ordering = ["-sequence"]
        constraints = [
            models.UniqueConstraint(fields=["project", "sequence"], name="status_report_once")
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("issued_report", args=[self.project.key, self.number])

    @property
    def signatures(self) -> SignatureQuerySet:
        return Signature.objects.on(self)

    @property
    def signed_content(self) -> dict[str, Any]:
        return snapshot(self, self.SIGNED)

    def read(self, name: str) -> bytes:
        """One of its files, once it has been checked against the record."""
        if not hasattr(self, "snapshot"):
            raise Damaged(f"The stored {name} of {self} is missing.")
        return self.snapshot.read(name)

    def faults(self) -> Iterator[str]:
        """For `praca verify`: damaged files, and a journal that lacks the head at issue."""
        for name, field in self.CHECKSUMS.items():
            try:
                if getattr(self, field):
                    self.read(name)
            except Damaged as damage:
                yield str(damage)
        head = {"sequence": self.journal_length, "hash": self.journal_head}
        if not Entry.objects.filter(chain=self.project_id, **head).exists():
            yield f"The journal no longer holds the head that {self} was issued on."
