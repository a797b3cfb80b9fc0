"""News of records other than reports."""

from collections.abc import Iterator

from praca.notices.causes.act import Act
from praca.notices.models import NoticeKind
from praca.notices.posting import News


def stand_in_named(act: Act) -> Iterator[News]:
    named, project, reason = act.row, act.subject, act.entry.reason
    terms = f"as {named.get_role_display()} on {project}, {named.first_day} to {named.last_day}"
    headline = f"You stand in for {named.absent} {terms}"
    yield News(NoticeKind.STAND_IN, [named.deputy_id], project, headline, reason)
    headline = f"{named.deputy} stands in for you {terms}"
    yield News(NoticeKind.STAND_IN, [named.absent_id], project, headline, reason)


def stand_in_ended(act: Act) -> Iterator[News]:
    ended, project = act.row, act.subject
    headline = f"{ended.deputy} no longer stands in for {ended.absent} on {project}"
    people = [ended.deputy_id, ended.absent_id]
    yield News(NoticeKind.STAND_IN, people, project, headline, act.entry.reason)
