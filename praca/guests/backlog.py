"""Mail to guests that has not gone, for the administrator's jobs page."""

from collections.abc import Iterator

from django.conf import settings
from django.utils import timezone

from praca.accounts.models import User
from praca.common.job_kinds import Job, JobKind, JobState
from praca.common.jobs import enqueue_after_commit
from praca.guests.models import GuestNotice


def _unsent() -> Iterator[Job]:
    waiting = GuestNotice.objects.exclude(mail_at=None).select_related("share__user")
    for notice in waiting if settings.MAIL_ON else ():
        yield Job(
            key=str(notice.pk),
            title=f"Mail to the guest {notice.share.user.username}",
            state=JobState.FAILED if notice.mail_error else JobState.WAITING,
            since=notice.at,
            cause=notice.mail_error,
            can_retry=bool(notice.mail_error),
        )


def _retry(user: User, job: Job) -> None:
    GuestNotice.objects.filter(pk=job.key).exclude(mail_at=None).update(mail_at=timezone.now())
    enqueue_after_commit("praca.guests.tasks.send_mail")


KINDS = [JobKind("guest_mail", _unsent, _retry)]
