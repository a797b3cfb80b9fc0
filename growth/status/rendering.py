"""The job that turns a snapshot into its PDF and workbook."""

import datetime
import json
import logging
from collections.abc import Callable
from functools import partial

from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from growth import tasks as engine
from growth.status.layout import document_of
from growth.status.models import IssuedReport, Snapshot
from growth.status.models.snapshot import Rendering, checksum
from growth.status.pdf import pdf_of
from growth.status.selectors import read_status
from growth.status.workbook import workbook_of
from praca.common.outage import is_outage, reconnect
from praca.common.types import Json
from praca.journal import services as journal
from praca.journal.values import canonical
from praca.notices.models import NoticeKind
from praca.notices.posting import News, post_each
from praca.projects.roles import EVERYONE
from praca.projects.team import Team

log = logging.getLogger(__name__)

HOLD = datetime.timedelta(minutes=3)
MOST_INTERRUPTIONS = 3


class _Overtaken(Exception):
    """This job was taken for lost, and another has the snapshot now."""


def unfinished() -> QuerySet[Snapshot]:
    lost = Q(state=Rendering.RUNNING, held_until__lt=timezone.now())
    return Snapshot.objects.filter(Q(state=Rendering.WAITING) | lost)


def render(snapshot_id: int) -> None:
    snapshot = unfinished().filter(pk=snapshot_id).first()
    if snapshot is None:
        return
    interruptions = snapshot.interruptions + (snapshot.state == Rendering.RUNNING)
    claimed = unfinished().filter(pk=snapshot_id, attempts=snapshot.attempts)
    if not claimed.update(
        state=Rendering.RUNNING,
        attempts=F("attempts") + 1,
        interruptions=interruptions,
        held_until=timezone.now() + HOLD,
    ):
        return
    ours = Snapshot.objects.filter(pk=snapshot_id, attempts=snapshot.attempts + 1)
    if interruptions >= MOST_INTERRUPTIONS:
        return _fail(snapshot, ours, f"The worker stopped {interruptions} times on this report.")
    try:
        _make(snapshot, ours, partial(_report_progress, ours))
    except _Overtaken:
        pass
    except Exception as error:
        log.exception("Could not render %s", snapshot)
        reconnect()
        if is_outage(error):  # No fault of the report's, so the sweep may try again.
            ours.update(held_until=timezone.now())
        else:
            _fail(snapshot, ours, f"{type(error).__name__}: {error}"[:500].replace("\0", ""))


def _report_progress(ours: QuerySet[Snapshot], progress: int, stage: str) -> None:
    if not ours.update(progress=progress, stage=stage, held_until=timezone.now() + HOLD):
        raise _Overtaken


def _make(
    snapshot: Snapshot, ours: QuerySet[Snapshot], progress: Callable[[int, str], None]
) -> None:
    report, files = snapshot.report, {}
    progress(5, "Reading the records")
    if report:
        status = json.loads(report.read("status.json"))
    else:
        status = _current_status(snapshot)
        files["status.json"] = canonical(status).encode()
    document = document_of(status, report)
    progress(20, "Writing the workbook")
    files["report.xlsx"] = workbook_of(document)
    files["report.pdf"] = pdf_of(
        document, lambda share, stage: progress(30 + round(60 * share), stage)
    )
    with transaction.atomic():
        journal.lock(snapshot.project_id)
        if not ours.update(state=Rendering.DONE, progress=100, stage="", ready=status["ready"]):
            raise _Overtaken
        for name, content in files.items():
            snapshot.store(name, content)
        if report:
            _record_checksums(IssuedReport.objects.get(pk=report.pk), files)
        _announce(snapshot, status)


def _current_status(snapshot: Snapshot) -> Json:
    for pk in snapshot.scope.campaigns.values_list("pk", flat=True):
        try:
            engine.refresh(pk)
        except Exception:  # The draft then says that this figure is not current.
            log.exception("Could not update campaign %s", pk)
    return read_status(snapshot.scope)[1]


def _record_checksums(report: IssuedReport, files: dict[str, bytes]) -> None:
    if report.pdf_sha256:
        raise ValueError(f"{report} has its files already, and they never change.")
    values = {report.CHECKSUMS[name]: checksum(content) for name, content in files.items()}
    reason = "Recorded by the job that rendered them."
    journal.update(report.issued_by, "status_report.files_stored", report, values, reason=reason)


def _announce(snapshot: Snapshot, status: Json) -> None:
    team, verdict = Team(snapshot.project_id), "ready" if status["ready"] else "not ready"
    about, marking = status["scope"]["label"], status["marking"]
    about = f"{marking} · {about}" if marking else about
    if report := snapshot.report:
        people = team.holding(EVERYONE) - {report.issued_by_id}
        headline = f"Status report {report} was issued: {verdict}"
        post_each(team, [News(NoticeKind.STATUS, people, report, headline, about)])
    elif schedule := snapshot.schedule:
        headline = f"{schedule} status of {snapshot.project}: {verdict}"
        people = team.holding(frozenset(schedule.recipients))
        post_each(team, [News(NoticeKind.STATUS, people, snapshot, headline, about)])


def _fail(snapshot: Snapshot, ours: QuerySet[Snapshot], error: str) -> None:
    with transaction.atomic():
        if ours.update(state=Rendering.FAILED, error=error):
            team, schedule = Team(snapshot.project_id), snapshot.schedule
            people = team.holding(frozenset(schedule.recipients if schedule else ()))
            headline = f"{snapshot} of the status of {snapshot.project} could not be rendered"
            told = {*people, snapshot.requested_by_id}
            post_each(team, [News(NoticeKind.STATUS, told, snapshot, headline, error)])
