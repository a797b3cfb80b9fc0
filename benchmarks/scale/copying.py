"""Many more reports, quickly: copies under new numbers, so each word is found that much more often.

Their journal entries keep the hashes of the originals, so `praca verify` fails on such a site.
"""

from typing import Any

from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.models import Max

from praca.journal.models import SITE_CHAIN, Chain, Entry
from praca.problems.models import CorrectiveAction, Problem, Verification
from praca.search.models import Document

_TABLES: tuple[Any, ...] = (Problem, CorrectiveAction, Verification, Entry)


def copy_reports(count: int) -> None:
    originals = Problem.objects.filter(submitted_at=None).count()
    with transaction.atomic(), connection.cursor() as cursor:
        searched = _drop_search_indexes(cursor)
        for done in range(0, count, originals):
            _copy_first(cursor, min(originals, count - done))
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE" if searched else "SELECT 1")
        for statement in (*searched, *connection.ops.sequence_reset_sql(no_style(), _TABLES)):
            cursor.execute(statement)


def _drop_search_indexes(cursor: Any) -> list[str]:
    """Gives the statements that make them again, which is quicker than keeping them up."""
    if connection.vendor != "postgresql":
        return []
    cursor.execute(
        "SELECT indexname, indexdef FROM pg_indexes"
        " WHERE tablename = 'search_document' AND indexdef LIKE '%USING gin%'"
    )
    indexes = dict(cursor.fetchall())
    for name in indexes:
        cursor.execute(f"DROP INDEX {name}")
    return ["SET LOCAL maintenance_work_mem = '2GB'", *indexes.values()]


def _copy_first(cursor: Any, count: int) -> None:
    last = {model: model.objects.aggregate(last=Max("pk"))["last"] for model in _TABLES}
    shift, chain = last[Problem], Chain.objects.exclude(pk=SITE_CHAIN).get()

    def copy(model: Any, where: str, **changed: str) -> None:
        columns = [field.column for field in model._meta.concrete_fields]
        changed |= {"id": f"id + {last.get(model)}", "problem_id": f"problem_id + {shift}"}
        names = ", ".join(f'"{name}"' for name in columns)
        values = ", ".join(changed.get(name, f'"{name}"') for name in columns)
        table = model._meta.db_table
        cursor.execute(f"INSERT INTO {table} ({names}) SELECT {values} FROM {table} WHERE {where}")

    sequence = f"(sequence + {shift})"
    copy(
        Problem,
        f"id <= {count}",
        sequence=sequence,
        number=f"'LV-' || {sequence}",
        counts_as_failure="false",
        seen_in_run="false",
    )
    for model in (CorrectiveAction, Verification, Document):
        copy(model, f"problem_id <= {count}")
    copy(
        Entry,
        f"subject_type = 'problems.problem' AND subject_id <= {count}",
        sequence=f"subject_id + {chain.length}",
        subject_id=f"subject_id + {shift}",
        row_id=f"row_id + {shift}",
    )
    Chain.objects.filter(pk=chain.pk).update(length=chain.length + count)
