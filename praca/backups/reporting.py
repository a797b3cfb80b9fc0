"""What the two commands say."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from django.core.management import CommandError
from django.db import DatabaseError

from praca.backups.manifest import Manifest, Unusable


@contextmanager
def failing_as(heading: str) -> Iterator[None]:
    # By default a stop would skip the clearing up.
    usual = signal.signal(signal.SIGTERM, lambda *_: sys.exit(f"{heading} It was stopped."))
    try:
        yield
    except Unusable as error:
        raise CommandError(f"{heading} {error}") from error
    except DatabaseError as error:
        raise CommandError(f"{heading} Cannot use the database: {error}") from error
    except OSError as error:
        cause = error.strerror or str(error)
        raise CommandError(f"{heading} {cause[:1].upper()}{cause[1:]}.") from error
    finally:
        signal.signal(signal.SIGTERM, usual)


def contents(manifest: Manifest) -> str:
    counts = {
        "projects": manifest.rows_in("projects_project"),
        "reports and drafts": manifest.rows_in("problems_problem"),
        "journal entries": manifest.rows_in("journal_entry"),
        "files": len(manifest.files),
    }
    listed = ", ".join(f"{name} {count:,}" for name, count in counts.items())
    return f"the site as of {manifest.made_at}: {listed}"


def lacking(manifest: Manifest) -> list[str]:
    return [
        f"The archive lacks the file {name}, which was {fault}."
        for name, fault in manifest.left_out.items()
    ]
