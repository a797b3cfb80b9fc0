"""Uploads that wait or have failed, for the administrator's jobs page.

An upload is its owner's alone: only they see its name and its page, or start it again.
"""

from collections.abc import Iterator

from django.urls import reverse

from praca.common.job_kinds import Job, JobKind, JobState, key_of
from praca.imports import tasks
from praca.imports.models import BUSY, Stage, Upload


def _unfinished() -> Iterator[Job]:
    uploads = Upload.objects.filter(state__in=(*BUSY, Stage.FAILED)).defer("review", "faults")
    for upload in uploads.select_related("project", "user"):
        busy = JobState.RUNNING if upload.started_at else JobState.WAITING
        yield Job(
            key=str(upload.pk),
            title=f"Import by {upload.user.username}: {upload.get_kind_display()}",
            state=busy if upload.busy else JobState.FAILED,
            since=upload.created_at,
            cause=upload.error or (upload.progress or {}).get("stage", ""),
            project=upload.project.key,
            url=reverse("imports", args=[upload.project.key]),
            task=key_of(tasks.work.name, [upload.pk]),
        )


KINDS = [JobKind("import", _unfinished)]
