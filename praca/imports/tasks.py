"""Jobs that check and import uploads. Any of them may run twice, late or not at all."""

import datetime
import json
import logging
from contextlib import suppress
from functools import partial
from typing import BinaryIO

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404
from django.utils import timezone

from praca.celery import app
from praca.common.errors import Refused
from praca.common.outage import is_outage, reconnect
from praca.exchange.errors import TableError
from praca.imports.choices import Choices
from praca.imports.fields import cause_of
from praca.imports.importer import Importer
from praca.imports.last_choices import with_last_choices
from praca.imports.models import BUSY, Stage, Upload
from praca.imports.review import review_of
from praca.imports.services import PRESELECT, attachments_of, content_of, remove_files
from praca.journal import services as journal

log = logging.getLogger(__name__)

SILENCE = datetime.timedelta(minutes=5)
KEPT_FOR = datetime.timedelta(days=30)
MOST_ATTEMPTS = 3


@app.task
def sweep() -> None:
    """Pick up whatever the broker or a worker lost, and clear away old uploads."""
    uploads = Upload.objects.defer("review", "faults")
    for upload in uploads.filter(state__in=BUSY).order_by("pk"):
        if _unattended(upload):
            work.delay(upload.pk)
    for upload in uploads.filter(created_at__lt=timezone.now() - KEPT_FOR).exclude(state__in=BUSY):
        remove_files(upload)
        upload.delete()


def _unattended(upload: Upload) -> bool:
    if upload.started_at is None:
        return True
    heard = upload.started_at.timestamp()
    with suppress(OSError):
        heard = max(heard, upload.progress_path.stat().st_mtime)
    return heard < (timezone.now() - SILENCE).timestamp()


@app.task
def work(upload_id: int) -> None:
    upload = Upload.objects.defer("faults").filter(pk=upload_id, state__in=BUSY).first()
    if upload is None or not _unattended(upload):
        return
    same = Upload.objects.filter(pk=upload_id, version=upload.version, state=upload.state)
    attempt = upload.attempts + 1
    if not same.filter(attempts=upload.attempts).update(
        attempts=attempt, started_at=timezone.now()
    ):
        return
    if attempt > MOST_ATTEMPTS:
        same.update(state=Stage.FAILED, error="The worker stopped three times on this file.")
        return
    try:
        with attachments_of(upload) as attachments:
            _work(upload, same, _read(upload, attachments))
    except (ValidationError, PermissionDenied, Refused, Http404) as refusal:
        same.update(state=Stage.FAILED, error=cause_of(refusal))
    except Exception as error:
        log.exception("Could not import upload %s", upload_id)
        reconnect()
        if is_outage(error):  # No fault of the file's, so the sweep may try again.
            same.filter(attempts=attempt).update(started_at=None)
        else:
            same.update(state=Stage.FAILED, error=f"{error!r:.500}")


def _read(upload: Upload, attachments: tuple[str, BinaryIO] | None) -> Importer:
    content, given = content_of(upload), Choices.of(upload.choices)

    def read(choices: Choices) -> Importer:
        progress = partial(_tell, upload)
        importer = Importer(upload.user, upload.project, upload.kind, choices, progress)
        return importer.read(upload.file_name, content, attachments)

    if PRESELECT not in upload.review:
        return read(given)
    again = Upload.objects.defer("faults").filter(pk=upload.review[PRESELECT]).first()
    return with_last_choices(read, given, again)


def _work(upload: Upload, same: QuerySet[Upload], importer: Importer) -> None:
    """`same` finds the upload only while this job's order still stands."""
    if upload.state == Stage.IMPORTING:
        try:
            return _commit(importer, upload, same)
        except TableError as error:  # The project has changed since the preview.
            importer.faults.extend(error.parts)
    review, faults = review_of(importer)
    state, choices = Stage.FAULTY if faults else Stage.READY, importer.choices.as_json()
    same.update(state=state, choices=choices, review=review, faults=faults)


def _commit(importer: Importer, upload: Upload, same: QuerySet[Upload]) -> None:
    importer.prepare_commit()
    with transaction.atomic():
        journal.lock(upload.project_id)
        if same.exists():
            result, (summary, *notes) = importer.commit()
            review = upload.review | {"summary": summary, "notes": notes}
            same.update(state=Stage.DONE, result=result, review=review)
            transaction.on_commit(partial(remove_files, upload))


def _tell(upload: Upload, stage: str, done: int, total: int) -> None:
    with suppress(OSError):  # No reason to give up the import.
        fresh = upload.path.with_suffix(".next")
        fresh.parent.mkdir(mode=0o700, exist_ok=True)
        fresh.write_text(json.dumps({"stage": stage, "done": done, "total": total}))
        fresh.replace(upload.progress_path)
