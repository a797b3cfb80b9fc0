"""Reset links and invitations that have not gone, for the administrator's jobs page."""

from collections.abc import Iterator

from django.utils import timezone

from praca.accounts import invitations, resets
from praca.accounts.models import ResetRequest, User
from praca.common.job_kinds import Job, JobKind, JobState
from praca.common.jobs import enqueue_after_commit


def _unsent() -> Iterator[Job]:
    for request in ResetRequest.objects.all():
        # What was typed is never shown: it may be a password in the wrong box.
        titles = []
        if names := ", ".join(user.username for user in resets.accounts_named(request.name)):
            titles.append(f"Password reset for {names}")
        if names := ", ".join(each.user.username for each in invitations.to_mail(request.name)):
            titles.append(f"Invitation for {names}")
        if titles:
            yield Job(
                key=str(request.pk),
                title="; ".join(titles),
                state=JobState.FAILED if request.error else JobState.WAITING,
                since=request.asked_at,
                cause=request.error,
                can_retry=bool(request.error),
            )


def _retry(user: User, job: Job) -> None:
    ResetRequest.objects.filter(pk=job.key).update(retry_at=timezone.now())
    enqueue_after_commit("praca.accounts.tasks.send_reset_mail")


KINDS = [JobKind("reset_mail", _unsent, _retry)]
