"""The job that keeps a large project's status. It runs only while somebody looks at the page.

An open page asks again every two seconds, so a lost message needs no sweep.
"""

import datetime
import logging

from django.utils import timezone

from growth.status import drawing, selectors
from growth.status.models import KeptStatus
from growth.status.models.kept import key_of
from growth.status.scope import Scope
from praca.celery import app
from praca.common.database import consistent_reads
from praca.common.jobs import enqueue_after_commit

log = logging.getLogger(__name__)

HOLD = datetime.timedelta(minutes=3)  # A job that has not ended by then is taken for lost.
AFTER_FAILURE = datetime.timedelta(minutes=1)
UNREAD = datetime.timedelta(days=7)
REST = 2  # Times as long as it worked: under constant writes, it takes a third of one worker.


def look_at(scope: Scope, mark: str) -> KeptStatus:
    """What is kept, which may be nothing. If that is behind `mark`, a job is asked for."""
    found: KeptStatus | None = KeptStatus.objects.of(scope).defer("pages", "packed").first()
    kept = found or KeptStatus(held_until=timezone.now())
    if kept.mark != mark and kept.held_until <= timezone.now():
        ids = (each and each.pk for each in (scope.project, scope.item, scope.unit))
        enqueue_after_commit("growth.status.keeping.keep", *ids, kept.turn)
    return kept


@app.task
def keep(project_id: int, item_id: int | None, unit_id: int | None, turn: int) -> None:
    """Of all the messages that name one turn, only the first does any work."""
    ids, started = (
        {"project_id": project_id, "item_id": item_id, "unit_id": unit_id},
        timezone.now(),
    )
    kept, _ = KeptStatus.objects.only("pk").get_or_create(
        project_id=project_id,
        key=key_of(KeptStatus(**ids).scope),
        defaults={**ids, "held_until": started},
    )
    row = KeptStatus.objects.filter(pk=kept.pk)
    if not row.filter(turn=turn).update(turn=turn + 1, held_until=started + HOLD):
        return
    ours = row.filter(turn=turn + 1)
    try:
        values = _computed(ids)
    except Exception:
        log.exception("Could not compute the status of project %s", project_id)
        ours.update(failed=True, held_until=timezone.now() + AFTER_FAILURE)
        return
    # A slow job that was taken for lost still stores its result, unless a later one has.
    row.filter(stored_turn__lte=turn).update(**values, stored_turn=turn + 1, failed=False)
    ours.update(held_until=timezone.now() + REST * (timezone.now() - started))
    KeptStatus.objects.filter(held_until__lt=started - UNREAD).only("pk").delete()


def _computed(ids: dict[str, int | None]) -> dict[str, object]:
    with consistent_reads():
        scope = KeptStatus(**ids).scope
        mark = selectors.mark_of(scope.project)
        status = selectors.read_status(scope)[1]
    return {
        "mark": mark,
        "brief": drawing.brief_of(status),
        "pages": drawing.drawn_pages(scope, status, mark),
        "packed": KeptStatus.pack(status),
    }
