"""Telling a failure review board's members, and those whose reports it takes up."""

from collections.abc import Iterator

from django.urls import reverse
from django.utils import timezone

from praca.accounts.models import User
from praca.common.concealing import shown
from praca.inbox.rows import Details, Row
from praca.notices.causes.act import Act
from praca.notices.models import NoticeKind
from praca.notices.posting import News
from praca.notices.receivers import CAUSES
from praca.problems.choices import MeetingKind
from praca.problems.models import Meeting


def inbox_rows(user: User) -> Iterator[Row]:
    meetings = Meeting.objects.visible_to(user).filter(
        kind=MeetingKind.FAILURE_REVIEW,
        closed=False,
        date__gte=timezone.localdate(),
        minutes="",
        seats__user=user,
        seats__removed=False,
    )
    for meeting in shown(meetings).select_related("project"):
        key = meeting.project.key
        pack = reverse("meeting_pack", args=[key, meeting.number])
        words = (key, str(meeting), meeting.get_absolute_url(), "You sit on the board")
        details = Details(*words, "Read the pack", pack, f"on {meeting.date}")
        yield Row(meeting.pk, ["failure-review"], details, due=meeting.date)


def _seated(act: Act) -> Iterator[News]:
    meeting = act.subject
    if meeting.reviews_failures:
        headline = f"You sit at failure review meeting {meeting.number}, on {meeting.date}"
        yield News(NoticeKind.BOARD, [act.row.user_id], meeting, headline, meeting.place)


def _moved(act: Act) -> Iterator[News]:
    meeting = act.subject
    if meeting.reviews_failures and act.changed("date"):
        headline = f"{meeting} has moved to {meeting.date}"
        yield News(NoticeKind.BOARD, meeting.member_ids, meeting, headline, meeting.place)


def _put_on_agenda(act: Act) -> Iterator[News]:
    headline = f"{act.subject} goes before the failure review board on {act.row.meeting.date}"
    yield News(NoticeKind.WATCHING, act.watchers, act.subject, headline, anchor="failure-reviews")


def _found(act: Act) -> Iterator[News]:
    headline = f"The failure review board has a finding on {act.subject}"
    text, anchor = act.entry.reason, "failure-reviews"
    yield News(NoticeKind.WATCHING, act.watchers, act.subject, headline, text, anchor)


CAUSES["board_member.added"] += (_seated,)
CAUSES["meeting.edited"] += (_moved,)
CAUSES["failure_review.put_on_agenda"] = (_put_on_agenda,)
CAUSES["failure_review.finding_recorded"] = (_found,)
