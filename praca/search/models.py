from typing import ClassVar

from django.db import models
from django.db.backends.base.base import BaseDatabaseWrapper

from praca.problems.models import Problem


class VectorField(models.Field):
    """PostgreSQL's tsvector. It stays empty on SQLite."""

    def db_type(self, connection: BaseDatabaseWrapper) -> str:
        return "tsvector" if connection.vendor == "postgresql" else "text"


class Document(models.Model):
    """A submitted report as the index holds it. Derived: `praca reindex` makes it again.

    On SQLite, triggers copy the three zones to an FTS5 table. A migration that alters this table
    there drops the triggers, and must create them again.
    """

    problem = models.OneToOneField(
        Problem, models.CASCADE, primary_key=True, related_name="search_document"
    )
    plain = models.TextField(help_text="The main fields, folded, for finding fragments of words.")
    gist = models.JSONField()
    names = models.TextField()
    sections = models.TextField()
    remarks = models.TextField()
    vector = VectorField(null=True)

    objects: ClassVar[models.Manager["Document"]] = models.Manager()

    def __str__(self) -> str:
        return f"Index of report {self.pk}"
