from django.db import models
from django.urls import reverse

from praca.accounts.models import User
from praca.common.fields import Prose
from praca.common.models import Record
from praca.common.types import Json
from praca.journal.models import Signature, SignatureQuerySet
from praca.journal.values import snapshot
from praca.projects.models import InProjectQuerySet, Project, Unit


def _checksum(of: str) -> models.CharField:
    return models.CharField(f"SHA-256 of {of}", max_length=64, blank=True)


class Package(Record):
    """It is built, read and signed; a job then adds the certificate. Each field is set once."""

    BOOKKEEPING = ("project", "sequence", "requested_by", "fingerprint")
    STEP = "package"
    MEANING = "I certify this package as a true and complete record of this unit, as of its date."
    # Stored signatures depend on these.
    SIGNED = ("number", "about", "as_of", "ready", "checksums_sha256", "remarks")

    project = models.ForeignKey(Project, models.PROTECT, related_name="packages")
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="packages")
    sequence = models.PositiveIntegerField()
    number = models.CharField(max_length=40)
    requested_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    about = models.TextField("unit, as then named", blank=True)
    as_of = models.DateTimeField(null=True, blank=True)
    ready = models.BooleanField(null=True, blank=True)
    fingerprint = models.CharField(max_length=64, blank=True, help_text="Of the records in it.")
    checksums_sha256 = _checksum("its list of checksums")
    unsigned_sha256 = _checksum("the unsigned ZIP")

    signed = models.BooleanField(default=False)
    remarks = Prose(blank=True, help_text="They print on the certificate.")
    sha256 = _checksum("the signed ZIP")

    objects = InProjectQuerySet.as_manager()

    class Meta:
        ordering = ["-sequence"]
        constraints = [models.UniqueConstraint(fields=["project", "sequence"], name="package_once")]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("package", args=[self.project.key, self.pk])

    @property
    def signatures(self) -> SignatureQuerySet:
        return Signature.objects.on(self)

    @property
    def signed_content(self) -> Json:
        return snapshot(self, self.SIGNED)

    @property
    def file_sha256(self) -> str:
        """Of the ZIP that is given out; blank while a job has yet to make it."""
        return self.sha256 if self.signed else self.unsigned_sha256

    @property
    def file_name(self) -> str:
        return f"{self}.zip" if self.signed else f"{self}-unsigned.zip"

    @property
    def state(self) -> str:
        if self.file_sha256:
            return "signed" if self.signed else "unsigned"
        return "failed" if self.job.error else "building"


class PackageJob(models.Model):
    package = models.OneToOneField(Package, models.CASCADE, related_name="job")
    wanted_since = models.DateTimeField(null=True, help_text="Empty when nothing is left to do.")
    held_until = models.DateTimeField(null=True, help_text="After this, its job counts as lost.")
    attempts = models.PositiveIntegerField(default=0, help_text="It also tells one from the next.")
    tries_left = models.PositiveSmallIntegerField(default=0)
    stage = models.CharField(max_length=100, blank=True)
    error = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"The job of {self.package}"
