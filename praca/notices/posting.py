"""Turn what there is to tell into stored notices."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.utils import timezone

from praca.accounts.models import User
from praca.common.features import declared_code
from praca.common.jobs import enqueue_after_commit
from praca.notices.models import Notice, NoticeKind
from praca.notices.requests import subject_of, unread_requests
from praca.projects.team import People, Team

LONGEST_EXCERPT = 1000
_MOST_HEADLINES = 10


@dataclass(frozen=True)
class News:
    kind: NoticeKind
    people: People
    subject: Any  # The record that the notice opens.
    headline: str
    text: str = ""
    anchor: str = ""
    once: str = ""
    request: str = ""  # The `request_key` of what it asks for, if anything.


def post_act(team: Team, actor: User | None, news: Collection[News]) -> None:
    """One notice for each person whom the act concerns, in however many ways."""
    ranked = sorted(news, key=lambda each: NoticeKind.values.index(each.kind))
    by_person = defaultdict(list)
    for person, each in _not_yet_notified(team, ranked, actor.pk if actor else None):
        by_person[person].append(each)
    notices = []
    for person, (first, *rest) in by_person.items():
        notice = _notice(team, person, first)
        notice.actor_name = str(actor or "")
        rest = [each for each in rest if each.kind != NoticeKind.WATCHING]
        notice.also = [each.headline for each in rest[:_MOST_HEADLINES]]
        # One that also tells of something else stays new until it is read.
        requests = [each.request for each in (first, *rest)]
        notice.requests = " ".join(requests) if all(requests) else ""
        notices.append(notice)
    _store(notices)


def post_each(team: Team, news: Collection[News]) -> None:
    """For separate matters that nobody's act brought about."""
    _store([_notice(team, person, each) for person, each in _not_yet_notified(team, news, None)])


def _not_yet_notified(
    team: Team, news: Collection[News], actor: int | None
) -> list[tuple[int, News]]:
    pairs = [(pk, each) for each in news for pk in set(each.people) if pk and pk != actor]
    pairs = _for_readers(pairs)
    keys = {each.once for _, each in pairs if each.once}
    told = set()
    if keys:
        # The second condition lets the database use the partial index.
        earlier = Notice.objects.filter(once__in=keys).exclude(once="")
        told = set(earlier.values_list("user", "once"))
    if subjects := {subject_of(each.subject) for _, each in pairs if each.request}:
        for notice in unread_requests(subjects):
            told |= {(notice.user_id, key) for key in notice.requests.split()}
    return [
        (pk, each)
        for pk, each in pairs
        if pk in team.members and told.isdisjoint([(pk, each.once), (pk, each.request)])
    ]


def _for_readers(pairs: list[tuple[int, News]]) -> list[tuple[int, News]]:
    """Without what a person may not read."""
    checks = declared_code("barred_readers")
    for barred_from in checks if pairs else ():
        barred = barred_from({person for person, _ in pairs}, {each.subject for _, each in pairs})
        pairs = [(person, each) for person, each in pairs if (person, each.subject) not in barred]
    return pairs


def _notice(team: Team, person: int, news: News) -> Notice:
    return Notice(
        user_id=person,
        project_id=team.project_id,
        at=timezone.now(),
        kind=news.kind,
        headline=news.headline,
        title=getattr(news.subject, "title", ""),
        text=news.text[:LONGEST_EXCERPT] + ("…" if len(news.text) > LONGEST_EXCERPT else ""),
        subject_type=news.subject._meta.label_lower,
        subject_id=news.subject.pk,
        subject_label=str(news.subject),
        anchor=news.anchor,
        once=news.once,
        requests=news.request,
        # Decided now, so that turning mail on later sends nothing old.
        mail_pending=settings.MAIL_ON,
    )


def _store(notices: list[Notice]) -> None:
    if notices:
        # Two overdue sweeps may overlap.
        Notice.objects.bulk_create(notices, ignore_conflicts=True)
        if settings.MAIL_ON:
            enqueue_after_commit("praca.notices.tasks.send_mail")
