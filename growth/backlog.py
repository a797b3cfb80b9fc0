"""Figures and studies that are behind their records, for the administrator's jobs page."""

from collections.abc import Iterator
from functools import partial

from growth import tasks
from growth.models import Study, Track
from growth.models.campaign import METHOD_VERSION
from praca.accounts.models import User
from praca.common.job_kinds import Job, JobKind, JobState, key_of
from praca.common.jobs import enqueue_after_commit


def _behind(model: type[Track | Study], noun: str) -> Iterator[Job]:
    campaigns = tasks.stale_campaigns().select_related("project")
    rows = model.objects.filter(campaign__in=campaigns.values("pk"))
    stored = {row.pk: row for row in rows.only("revision", "method", "computed_at", "failed")}
    for campaign in campaigns:
        last = stored.get(campaign.pk) or model()
        if (last.revision, last.method) == (campaign.revision, METHOD_VERSION):
            continue
        waiting = "It is behind its records." if last.computed_at else "It has no result yet."
        yield Job(
            key=str(campaign.pk),
            title=f"{noun} of {campaign}",
            state=JobState.FAILED if last.failed else JobState.WAITING,
            since=last.computed_at,
            cause="The last attempt raised an error; see the log." if last.failed else waiting,
            project=campaign.project.key,
            url=campaign.get_absolute_url(),
            can_retry=True,
            task=key_of(tasks.refresh.name, [campaign.pk]),
        )


def _refresh(user: User, job: Job) -> None:
    enqueue_after_commit(tasks.refresh.name, int(job.key))


KINDS = [
    JobKind("figure", partial(_behind, Track, "Figure"), _refresh),
    JobKind("study", partial(_behind, Study, "Analyses"), _refresh),
]
