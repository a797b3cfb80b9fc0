"""The job that keeps a large project's status. It runs only while somebody looks at the page.

An open page asks again every two seconds, so a lost message needs no sweep.
"""

import datetime
import logging
from contextlib import suppress

from django.db import DatabaseError, transaction
from django.db.models import QuerySet
from django.utils import timezone

from growth.status import page_content, selectors
from growth.status.issued_files import files_of
from growth.status.models import KeptFile, KeptStatus
from growth.status.models.kept import key_of
from growth.status.scope import Scope
from praca.celery import app
from praca.common.capacity import heavy_work
from praca.common.database import consistent_reads, without_waiting
from praca.common.jobs import enqueue_after_commit
from praca.common.types import Json

log = logging.getLogger(__name__)

HOLD = datetime.timedelta(minutes=3)  # A job that has not ended by then is taken for lost.
AFTER_FAILURE = datetime.timedelta(minutes=1)
UNREAD = datetime.timedelta(days=7)
REST = 2  # Times as long as it worked: under constant writes, it takes a third of one worker.


def get_cached(scope: Scope, mark: str) -> KeptStatus:
    """The cached status, or an empty unsaved one. Queues a job if it is older than `mark`."""
    found: KeptStatus | None = KeptStatus.objects.of(scope).defer("pages", "packed").first()
    kept = found or KeptStatus(held_until=timezone.now())
    if kept.mark != mark and kept.held_until <= timezone.now():
        ids = (each and each.pk for each in (scope.project, scope.item, scope.unit))
        enqueue_after_commit(keep.name, *ids, kept.turn)
    return kept


@app.task(name="growth.status.keeping.keep")  # Queued messages have this name.
def keep(project_id: int, item_id: int | None, unit_id: int | None, turn: int) -> None:
    """Computes and caches the status. Of several messages for one `turn`, only the first does."""
    started = timezone.now()
    scope = KeptStatus(project_id=project_id, item_id=item_id, unit_id=unit_id).scope
    row = _row_of(scope)
    if not row.filter(turn=turn).update(turn=turn + 1, held_until=started + HOLD):
        return
    ours = row.filter(turn=turn + 1)
    try:
        selectors.read_whole(_keep_for_job, scope, turn)
    except Exception:
        log.exception("Could not compute the status of project %s", project_id)
        ours.update(failed=True, held_until=timezone.now() + AFTER_FAILURE)
        return
    ours.update(held_until=timezone.now() + REST * (timezone.now() - started))
    KeptStatus.objects.filter(held_until__lt=started - UNREAD).only("pk").delete()


def keep_now(scope: Scope) -> Json:
    """Computes and caches the status inside a request that cannot wait for the job."""
    with heavy_work():
        # The request before it in the queue may have done the same.
        return (
            selectors.kept_if_current(scope)
            or KeptStatus(packed=selectors.read_whole(_keep_if_free, scope)).status
        )


def _keep_for_job(scope: Scope, turn: int) -> None:
    values, files = _computed(scope)
    # A slow job that was taken for lost still stores its result, unless a later one has.
    _store(_row_of(scope).filter(stored_turn__lte=turn), values | {"stored_turn": turn + 1}, files)


def _keep_if_free(scope: Scope) -> bytes:
    values, files = _computed(scope)
    if values["mark"] == selectors.mark_of(scope.project):
        with suppress(DatabaseError), without_waiting(), transaction.atomic():
            _store(_row_of(scope), values, files)
    return bytes(values["packed"])


def _row_of(scope: Scope) -> QuerySet[KeptStatus]:
    kept, _ = KeptStatus.objects.only("pk").get_or_create(
        project=scope.project,
        key=key_of(scope),
        defaults={**scope.links, "held_until": timezone.now()},
    )
    return KeptStatus.objects.filter(pk=kept.pk)


def _computed(scope: Scope) -> tuple[Json, Json]:
    """The values of the kept status, and the files that it would be issued with."""
    with consistent_reads():
        scope = Scope(**scope.links)
        mark = selectors.mark_of(scope.project)
        facts, status = selectors.read_status(scope)
        files = files_of(scope, facts, status) if selectors.is_very_large(scope.project) else {}
    values = {
        "mark": mark,
        "brief": page_content.brief_of(status),
        "pages": page_content.drawn_pages(scope, status, mark),
        "packed": KeptStatus.pack(status),
    }
    return values, files


@transaction.atomic
def _store(row: QuerySet[KeptStatus], values: Json, files: Json) -> None:
    pk = row.values_list("pk", flat=True).first()
    if pk and row.update(**values, failed=False):
        KeptFile.objects.filter(kept=pk).delete()
        for name, (sha256, packed) in files.items():
            KeptFile.objects.create(
                kept_id=pk, name=name, mark=values["mark"], sha256=sha256, packed=packed
            )
