"""Telling a guest something."""

from django.conf import settings
from django.utils import timezone

from praca.common.jobs import enqueue_after_commit
from praca.guests.models import GuestNotice, Share
from praca.notices.posting import LONGEST_EXCERPT


def tell_guest(
    share: Share, headline: str, text: str = "", *, anchor: str = "", once: str = ""
) -> None:
    """A notice on their Home, and a mail. Pass only what this guest may see."""
    now = timezone.now()
    notice = GuestNotice(
        share=share,
        at=now,
        headline=headline,
        text=text[:LONGEST_EXCERPT] + ("…" if len(text) > LONGEST_EXCERPT else ""),
        anchor=anchor,
        once=once,
        # Decided now, so that turning mail on later sends nothing old.
        mail_at=now if settings.MAIL_ON else None,
    )
    GuestNotice.objects.bulk_create([notice], ignore_conflicts=True)
    if settings.MAIL_ON:
        enqueue_after_commit("praca.guests.tasks.send_mail")
