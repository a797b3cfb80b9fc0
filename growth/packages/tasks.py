"""The job that builds a package, and after its signature adds the certificate.

It may run twice, late or not at all.
"""

import datetime
import logging
from typing import Any

from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from growth import tasks as engine
from growth.packages import files
from growth.packages.models import Package, PackageJob
from growth.packages.records import read_records
from growth.status.issued_files import can_be_issued
from growth.status.scope import Scope
from praca.attachments.storage import Damaged
from praca.celery import app
from praca.common.errors import Refused
from praca.common.outage import reconnect
from praca.journal import services as journal
from praca.notices.models import NoticeKind
from praca.notices.posting import News, post_each
from praca.projects.roles import ASSURANCE
from praca.projects.team import Team

log = logging.getLogger(__name__)

HOLD = datetime.timedelta(minutes=5)
_KEPT_STOPPING = "The job could not finish: the records kept changing, or the worker stopped."


class _Overtaken(Exception):
    """This job was taken for lost, and another has the package now."""


def _due() -> QuerySet[PackageJob]:
    free = Q(held_until=None) | Q(held_until__lt=timezone.now())
    return PackageJob.objects.filter(free, wanted_since__isnull=False, error="")


@app.task
def sweep() -> None:
    for package_id in _due().values_list("package", flat=True):
        build.delay(package_id)


@app.task
def build(package_id: int) -> None:
    job = _due().filter(package=package_id).select_related("package").first()
    if job is None:
        return
    claim = _due().filter(pk=job.pk, attempts=job.attempts)
    if not job.tries_left:
        return _fail(job.package, claim, _KEPT_STOPPING)
    held = {"held_until": timezone.now() + HOLD, "tries_left": job.tries_left - 1}
    if not claim.update(attempts=F("attempts") + 1, **held):
        return
    ours = PackageJob.objects.filter(pk=job.pk, attempts=job.attempts + 1)
    try:
        if values := _make(job.package, ours):
            _store(job.package, ours, values)
    except _Overtaken:
        return
    except (Refused, Damaged) as refusal:
        _fail(job.package, ours, str(refusal))
    except Exception:
        log.exception("Could not build %s", job.package)
        reconnect()
    ours.update(held_until=None)  # The sweep takes up what is still wanted.


def _make(package: Package, ours: QuerySet[PackageJob]) -> dict[str, Any] | None:
    """The package's new values; None if the records moved meanwhile."""

    def progress(stage: str) -> None:
        if not ours.update(stage=stage, held_until=timezone.now() + HOLD):
            raise _Overtaken

    if package.signed:
        progress("Adding the certificate")
        return {"sha256": files.write_signed(package)}
    progress("Reading the records")
    for pk in Scope(package.project, unit=package.unit).campaigns.values_list("pk", flat=True):
        engine.refresh(pk)
    as_of, records = timezone.now(), read_records(package.unit)
    if not can_be_issued(records.status):
        return None
    unsigned, checksums = files.write_unsigned(package, records, progress)
    # The reports were printed one by one, and must all be of the index's moment.
    if read_records(package.unit).fingerprint != records.fingerprint:
        return None
    return {
        "about": records.status["scope"]["label"],
        "as_of": as_of,
        "ready": records.status["ready"],
        "fingerprint": records.fingerprint,
        "checksums_sha256": checksums,
        "unsigned_sha256": unsigned,
    }


@transaction.atomic
def _store(package: Package, ours: QuerySet[PackageJob], values: dict[str, Any]) -> None:
    journal.lock(package.project_id)
    if not ours.update(wanted_since=None, stage=""):
        raise _Overtaken
    package, team = Package.objects.get(pk=package.pk), Team(package.project_id)
    action = "package.certificate_added" if package.signed else "package.built"
    reason = "Recorded by the job that made the file."
    journal.update(package.requested_by, action, package, values, reason=reason)
    people = {package.requested_by_id, *(() if package.signed else team.holding(ASSURANCE))}
    state = "is signed" if package.signed else "is built, and waits for S&MA"
    headline = f"Acceptance data package {package} {state}"
    post_each(team, [News(NoticeKind.STATUS, people, package, headline, package.about)])


@transaction.atomic
def _fail(package: Package, ours: QuerySet[PackageJob], cause: str) -> None:
    if ours.update(error=cause, stage=""):
        headline = f"Acceptance data package {package} could not be built"
        news = News(NoticeKind.STATUS, {package.requested_by_id}, package, headline, cause)
        post_each(Team(package.project_id), [news])
