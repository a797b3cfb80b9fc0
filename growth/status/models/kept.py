import json
import zlib
from typing import Self

from django.db import models

from growth.status.models.scoped import Scoped
from growth.status.scope import Scope
from praca.common.types import Json


class KeptQuerySet(models.QuerySet["KeptStatus"]):
    def of(self, scope: Scope) -> Self:
        return self.filter(project=scope.project, key=key_of(scope))


def key_of(scope: Scope) -> str:
    if scope.unit:
        return f"unit {scope.unit.pk}"
    return f"item {scope.item.pk}" if scope.item else ""


class KeptStatus(Scoped):
    """The status of a large project as a job last computed it. It can be deleted at any time."""

    key = models.CharField(max_length=30, blank=True, help_text="Names the scope.")
    mark = models.CharField(max_length=16, blank=True, help_text="Of the records that it read.")
    brief = models.JSONField(default=dict, help_text="The verdict, without its long lists.")
    pages = models.JSONField(default=dict, help_text="The HTML of each tab's sections.")
    packed = models.BinaryField(default=b"", help_text="The whole status.")

    turn = models.PositiveBigIntegerField(default=0, help_text="How many jobs have started.")
    stored_turn = models.PositiveBigIntegerField(default=0)
    held_until = models.DateTimeField(help_text="No job starts before this.")
    failed = models.BooleanField(default=False)

    objects = KeptQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "key"], name="status_kept_once")]

    def __str__(self) -> str:
        return f"Kept status of {self.scope}"

    @staticmethod
    def pack(status: Json) -> bytes:
        return zlib.compress(json.dumps(status).encode(), 1)

    @property
    def status(self) -> Json:
        return dict(json.loads(zlib.decompress(self.packed)))

    def seen_at(self, mark: str) -> str:
        """A token for what a page shows. While the cache is stale, more writes do not change it."""
        return mark if self.mark == mark else f"behind-{self.mark}-{self.failed:d}"


class KeptFileQuerySet(models.QuerySet["KeptFile"]):
    def of(self, scope: Scope) -> Self:
        return self.filter(kept__project=scope.project, kept__key=key_of(scope))


class KeptFile(models.Model):
    """A file that a kept status would be issued with, made early so that no signer waits."""

    kept = models.ForeignKey(KeptStatus, models.CASCADE, related_name="files")
    name = models.CharField(max_length=20)
    mark = models.CharField(max_length=16)
    sha256 = models.CharField(max_length=64)
    packed = models.BinaryField()

    objects = KeptFileQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["kept", "name"], name="file_kept_once")]

    def __str__(self) -> str:
        return self.name
