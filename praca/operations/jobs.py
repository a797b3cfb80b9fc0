"""Pending and failed work. An app declares its kinds as `KINDS` in a module named `backlog`."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from importlib import import_module

from django.apps import apps
from django.utils.module_loading import module_has_submodule

from praca.accounts.models import User
from praca.accounts.services import require_site_admin
from praca.common.errors import Refused
from praca.common.job_kinds import Job, JobKind, JobState
from praca.common.jobs import enqueue_after_commit
from praca.operations import worker_health


def _other_tasks() -> Iterator[Job]:
    for key, error in worker_health.errors().items():
        title = key.removesuffix("()")
        yield Job(key, title, JobState.FAILED, error.since, _cause(error), can_retry=True)


def _run_again(user: User, job: Job) -> None:
    if error := worker_health.errors().get(job.key):
        enqueue_after_commit(error.task, *error.arguments)


def _cause(error: worker_health.TaskError) -> str:
    return error.cause if error.count == 1 else f"{error.cause} ({error.count} times)"


_OTHER = JobKind("task", _other_tasks, _run_again)


@cache
def kinds() -> dict[str, JobKind]:
    declaring = (
        app for app in apps.get_app_configs() if module_has_submodule(app.module, "backlog")
    )
    declared = (kind for app in declaring for kind in import_module(f"{app.name}.backlog").KINDS)
    return {kind.name: kind for kind in (*declared, _OTHER)}


def backlog(user: User) -> list[Job]:
    """Failures first, and the oldest first."""
    require_site_admin(user)
    found = [replace(job, kind=kind.name) for kind in kinds().values() for job in kind.find()]
    errors, claimed = worker_health.errors(), {job.task for job in found}
    jobs = [
        replace(job, state=JobState.FAILED, cause=_cause(errors[job.task]))
        if job.task in errors
        else job
        for job in found
        if not (job.kind == _OTHER.name and job.key in claimed)
    ]
    return sorted(
        jobs,
        key=lambda job: (
            JobState.values.index(job.state),
            job.since.timestamp() if job.since else 0,
        ),
    )


def retry(user: User, kind: str, key: str) -> Job:
    job = next((job for job in backlog(user) if (job.kind, job.key) == (kind, key)), None)
    if job is None:
        raise Refused("There is no such job now. It may have finished.")
    if not (job.can_retry and (again := kinds()[kind].retry)):
        raise Refused("This job cannot be started again from here.")
    again(user, job)
    return job
