"""Which rows are a project's, as the apps declare them."""

from collections.abc import Iterator
from typing import Any

from django.apps import apps
from django.utils.module_loading import import_string

from praca.common.features import declared_by_key
from praca.journal.models import Entry
from praca.journal.scope import DECLARED, JOURNALLED, journalled_fields
from praca.problems.choices import ReportState
from praca.projects.models import Project

USERS, JOURNAL, AUTHORS = "accounts.user", "journal.entry", "problems.problem_authors"
# Who someone is, and nothing of how they sign in or where they are reached.
USER_FIELDS = ("id", "username", "full_name")

_CONDITIONS = declared_by_key("exported_rows")
LEFT_OUT: dict[str, str] = declared_by_key("not_exported")
EXPORTED = frozenset({*JOURNALLED, *_CONDITIONS} - LEFT_OUT.keys())


def rows_of(label: str, project: Project) -> Any:
    rows = apps.get_model(label)._base_manager.order_by("pk")  # With the void ones.
    if label in _CONDITIONS:
        return rows.filter(import_string(_CONDITIONS[label])(project))
    rows = rows.filter(**{DECLARED[label]: project.pk})
    under_a_report = DECLARED[label].startswith("problem__")
    return rows.exclude(problem__state=ReportState.DRAFT) if under_a_report else rows


def tables_of(project: Project) -> Iterator[tuple[str, Any, list[Any]]]:
    """Each table's name, rows and fields, but for the users, who are found from the others."""
    for label in sorted(EXPORTED - {USERS}):
        rows = rows_of(label, project)
        yield label, rows, [rows.model._meta.pk, *journalled_fields(rows.model)]
    entries = Entry.objects.filter(chain=project.pk).order_by("sequence")
    yield JOURNAL, entries, journalled_fields(Entry)
