"""Mailing reset links and invitations. No transaction is open meanwhile."""

import datetime
import logging
from itertools import chain

from django.db.models import QuerySet
from django.utils import timezone

from praca.accounts import invitations, resets
from praca.accounts.models import ResetRequest
from praca.common.mail import end_of_hold, in_words, next_try

log = logging.getLogger(__name__)

GIVEN_UP_AFTER = datetime.timedelta(days=1)
_LONGEST_WAIT_SECONDS = 600


def due() -> QuerySet[ResetRequest]:
    return ResetRequest.objects.filter(retry_at__lte=timezone.now()).order_by("retry_at")


def send_due() -> None:
    while request := due().first():
        # Putting its next try off wins the sole right to send it, until a dead sender's is up.
        until = end_of_hold()
        if due().filter(pk=request.pk).update(retry_at=until):
            _send(request, ResetRequest.objects.filter(pk=request.pk, retry_at=until))


def _send(request: ResetRequest, held: QuerySet[ResetRequest]) -> None:
    if request.asked_at < timezone.now() - GIVEN_UP_AFTER:
        log.warning("A password reset could not be mailed within a day, and is given up.")
    elif error := _try(request):
        failures = request.failures + 1
        retry_at = next_try(failures, _LONGEST_WAIT_SECONDS)
        held.update(failures=failures, error=error, retry_at=retry_at)
        return
    held.delete()


def _try(request: ResetRequest) -> str:
    """Gives the cause of a failure."""
    name, counted = request.name, not request.failures
    for letter in chain(
        resets.letters(name, counted=counted), invitations.letters(name, counted=counted)
    ):
        try:
            letter.send()
        except Exception as error:
            log.warning("A password reset for %s waits: %s", letter.to[0], in_words(error))
            return in_words(error)
    return ""
