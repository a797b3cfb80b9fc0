"""Check that nothing was changed behind the application's back. Nothing here writes."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from django.apps import apps
from django.db import connection

from praca.audit import chains, rows, signatures
from praca.audit.authors import check_authors
from praca.audit.codes import check_standard_codes
from praca.audit.files import check_files
from praca.audit.findings import Finding, Places
from praca.audit.heads import Head
from praca.common.database import consistent_reads
from praca.common.features import declared_code
from praca.journal import scope
from praca.journal.models import Entry, Signature
from praca.journal.stored import any_bytes_as_text
from praca.problems.models import Attachment, Problem

CHECKS = (
    chains.check_chains,
    rows.check_rows,
    rows.check_versions,
    check_standard_codes,
    check_authors,
    signatures.check_hashes,
    signatures.check_signed_records,
    check_files,
    *declared_code("verify_checks"),
)


@dataclass(frozen=True)
class Audit:
    findings: list[Finding]
    heads: list[Head] = field(default_factory=list)
    counts: dict[str, int] = field(default_factory=dict)


def findings(noted: Collection[Head] = ()) -> list[Finding]:
    """Everything that is wrong; an empty list if all is well."""
    return audit(noted).findings


def audit(noted: Collection[Head] = ()) -> Audit:
    """`noted` are heads from earlier runs, which the chains must still hold."""
    with consistent_reads(), any_bytes_as_text():
        if dropped := list(_dropped_tables_and_columns()):
            return Audit(dropped)
        places = Places()
        found = list(chains.check_noted(places, noted))
        for check in CHECKS:
            found += check(places)
        counts = {
            "journal entries": Entry.objects.count(),
            "reports": Problem.objects.submitted().count(),
            "signatures": Signature.objects.count(),
            "attachments": Attachment.objects.count(),
        }
        return Audit(found, chains.heads(places), counts)


def _dropped_tables_and_columns() -> Iterator[Finding]:
    tables = connection.introspection.table_names()
    with connection.cursor() as cursor:
        for label in (*scope.JOURNALLED, *scope.CHECKED_APART):
            meta = apps.get_model(label)._meta
            present = set()
            if meta.db_table in tables:
                cursor.execute(f"SELECT * FROM {connection.ops.quote_name(meta.db_table)} LIMIT 0")
                present = {column[0] for column in cursor.description}
            if lost := [each.column for each in meta.fields if each.column not in present]:
                what = f"it has lost {', '.join(lost)}" if present else "it was dropped"
                yield Finding(f"Table {meta.db_table}", f"{what}, so nothing else was checked.")
