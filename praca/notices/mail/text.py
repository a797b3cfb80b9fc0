"""The text of a mail."""

import hashlib
import unicodedata
from email.header import Header
from email.utils import parseaddr
from itertools import islice

from django.conf import settings
from django.core.mail import EmailMessage
from django.urls import reverse
from django.utils import timezone

from praca.notices.models import Notice, NoticeKind

MOST_LISTED = 100
MOST_ATTACHED = 5


def letter(address: str, notices: list[Notice], *, digest: bool = False) -> EmailMessage:
    """One notice, or several in one mail, oldest first."""
    first, count = notices[0], len(notices)
    if digest:
        subject = f"Daily digest: {count} notice{'s' if count > 1 else ''}"
    elif count > 1:
        subject = f"{count} notices"
    else:
        subject = first.headline + (f" ({first.title})" if first.title else "")
    parts = [_paragraph(notice) for notice in notices[:MOST_LISTED]]
    if count > MOST_LISTED:
        parts.append(f"And {count - MOST_LISTED} more: {settings.SITE_URL}{reverse('notices')}")
    parts.append(f"-- \nChoose how you get this mail: {settings.SITE_URL}{reverse('mail_choice')}")
    headers = {
        "Message-ID": _message_id(notices),
        # Both ask for no out-of-office reply.
        "Auto-Submitted": "auto-generated",
        "X-Auto-Response-Suppress": "All",
    }
    body = "\n\n".join(parts) + "\n"
    mail = EmailMessage(_header(f"[PRACA] {subject}"), body, to=[address], headers=headers)
    reports = (each.read_subject() for each in reversed(notices) if each.kind == NoticeKind.STATUS)
    files = (getattr(each, "mail_attachment", lambda: None)() for each in reports)
    for attachment in islice(filter(None, files), MOST_ATTACHED):
        mail.attach(*attachment)
    return mail


def _paragraph(notice: Notice) -> str:
    when = f"{timezone.localtime(notice.at):%Y-%m-%d %H:%M %Z}"
    by = f"{notice.actor_name}, {when}" if notice.actor_name else when
    also = [f"Also: {line}" for line in notice.also]
    lines = [_one_line(line) for line in (notice.headline, notice.title, *also, by)]
    # Quoted, so that nobody's words can pass for the site's own.
    lines += [f"> {line}" for line in notice.text.splitlines()]
    return "\n".join([*filter(None, lines), settings.SITE_URL + notice.get_absolute_url()])


def _one_line(text: str) -> str:
    plain = (" " if unicodedata.category(char) == "Cc" else char for char in text)
    return " ".join("".join(plain).split())


def _header(text: str) -> str:
    text = _one_line(text)
    if text.isascii() and "=?" not in text:
        return text
    # Django would leave a typed =?...?= as it is, for the reader's mail program to decode.
    return " ".join(Header(text, "utf-8", header_name="Subject").encode().split())


def _message_id(notices: list[Notice]) -> str:
    """The same for a repeat, so that mail programs can drop it."""
    marks = repr([settings.SITE_URL, *((notice.pk, notice.at.timestamp()) for notice in notices)])
    domain = parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")[2]
    return f"<{hashlib.sha256(marks.encode()).hexdigest()[:32]}@{domain}>"
