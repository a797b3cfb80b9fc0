"""Mail that is due and has not gone, by recipient, for the administrator's jobs page."""

from collections.abc import Iterator

from django.conf import settings
from django.db.models import Count, Min
from django.template.defaultfilters import pluralize
from django.urls import reverse

from praca.common.job_kinds import Job, JobKind, JobState
from praca.notices.mail import outbox
from praca.notices.models import MailServer
from praca.notices.services import retry_mail_now


def _unsent() -> Iterator[Job]:
    if not settings.MAIL_ON:
        return
    of_server = MailServer.objects.values_list("error", flat=True).first()
    people = outbox.due().order_by().values_list("user", "user__username", "user__mailbox__error")
    for pk, name, of_mailbox, count, since in people.annotate(Count("pk"), Min("at")):
        cause = f"The mail server fails: {of_server}" if of_server else of_mailbox or ""
        yield Job(
            key=str(pk),
            title=f"Mail to {name}: {count} notice{pluralize(count)}",
            state=JobState.FAILED if cause else JobState.WAITING,
            since=since,
            cause=cause,
            url=reverse("mail_status"),
            can_retry=bool(cause),
        )


KINDS = [JobKind("mail", _unsent, lambda user, job: retry_mail_now(user))]
