"""Mailing guests their notices. No transaction is open meanwhile."""

import logging

from django.conf import settings
from django.core.mail import EmailMessage
from django.db.models import QuerySet
from django.utils import timezone

from praca.common.mail import end_of_hold, in_words, next_try
from praca.guests.access import shares_of
from praca.guests.models import GuestNotice

log = logging.getLogger(__name__)

_LONGEST_WAIT_SECONDS = 3600


def due() -> QuerySet[GuestNotice]:
    return GuestNotice.objects.filter(mail_at__lte=timezone.now())


def send_due() -> None:
    for notice in due().select_related("share__user", "share__problem__project").order_by("id"):
        # Putting it off wins the sole right to send it. If this worker dies, that runs out.
        if due().filter(pk=notice.pk).update(mail_at=end_of_hold()):
            _send(notice)


def _send(notice: GuestNotice) -> None:
    guest, stored = notice.share.user, GuestNotice.objects.filter(pk=notice.pk)
    try:
        if guest.email and not notice.read_at and shares_of(guest).contains(notice.share):
            _letter(notice).send()
    except Exception as error:
        log.warning("Mail to %s failed, and waits: %s", guest.username, in_words(error))
        failures = notice.mail_failures + 1
        retry = next_try(failures, _LONGEST_WAIT_SECONDS)
        stored.update(mail_at=retry, mail_failures=failures, mail_error=in_words(error))
    else:
        stored.update(mail_at=None, mail_error="")


def _letter(notice: GuestNotice) -> EmailMessage:
    problem = notice.share.problem
    lines = [" ".join(line.split()) for line in (notice.headline, problem.title)]
    # Quoted, so that nobody's words can pass for the site's own.
    lines += [f"> {line}" for line in notice.text.splitlines()]
    lines.append(settings.SITE_URL + notice.get_absolute_url())
    if marking := problem.project.marking:
        lines += ["", marking]
    # The subject holds nothing typed but the project's key, so it needs no escaping.
    subject = f"[PRACA] News of {problem}"
    # Both ask for no out-of-office reply.
    headers = {"Auto-Submitted": "auto-generated", "X-Auto-Response-Suppress": "All"}
    body = "\n".join(lines) + "\n"
    return EmailMessage(subject, body, to=[notice.share.user.email], headers=headers)
