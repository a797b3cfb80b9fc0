"""Packages that have no file yet, for the administrator's jobs page."""

from collections.abc import Iterator

from django.db import transaction

from growth.packages import tasks
from growth.packages.models import PackageJob
from growth.packages.services import start_job
from praca.accounts.models import User
from praca.common.job_kinds import Job, JobKind, JobState, key_of


def _unbuilt() -> Iterator[Job]:
    for job in PackageJob.objects.exclude(wanted_since=None).select_related("package__project"):
        state = JobState.RUNNING if job.held_until else JobState.WAITING
        yield Job(
            key=str(job.pk),
            title=f"Acceptance data package {job.package}",
            state=JobState.FAILED if job.error else state,
            since=job.wanted_since,
            cause=job.error or job.stage,
            project=job.package.project.key,
            url=job.package.get_absolute_url(),
            can_retry=bool(job.error),
            task=key_of(tasks.build.name, [job.package_id]),
        )


@transaction.atomic
def _build_again(user: User, job: Job) -> None:
    for failed in PackageJob.objects.filter(pk=job.key).exclude(error=""):
        start_job(failed.package)


KINDS = [JobKind("package", _unbuilt, _build_again)]
