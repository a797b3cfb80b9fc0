"""Status reports that have no files yet, for the administrator's jobs page."""

from collections.abc import Iterator

from growth.status import tasks
from growth.status.models import Snapshot
from growth.status.models.snapshot import Rendering
from growth.status.services.drafts import retry_for_site
from praca.accounts.models import User
from praca.common.job_kinds import Job, JobKind, JobState, key_of

_STATES: dict[str, str] = {
    Rendering.WAITING: JobState.WAITING,
    Rendering.RUNNING: JobState.RUNNING,
    Rendering.FAILED: JobState.FAILED,
}


def _unrendered() -> Iterator[Job]:
    snapshots = Snapshot.objects.filter(state__in=_STATES)
    for snapshot in snapshots.select_related("project", "report__project"):
        yield Job(
            key=str(snapshot.pk),
            title=f"Status report: {snapshot}",
            state=_STATES[snapshot.state],
            since=snapshot.created_at,
            cause=snapshot.error or snapshot.stage,
            project=snapshot.project.key,
            url=snapshot.get_absolute_url(),
            can_retry=snapshot.failed,
            task=key_of(tasks.render.name, [snapshot.pk]),
        )


def _render_again(user: User, job: Job) -> None:
    retry_for_site(user, int(job.key))


KINDS = [JobKind("status_report", _unrendered, _render_again)]
