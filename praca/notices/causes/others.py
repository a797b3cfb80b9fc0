"""News of records other than reports."""

import copy
from collections.abc import Iterator

from praca.notices.causes.act import Act
from praca.notices.models import Kind
from praca.notices.posting import News
from praca.notices.requests import request_key


def stand_in_named(act: Act) -> Iterator[News]:
    named, project, reason = act.row, act.subject, act.entry.reason
    terms = f"as {named.get_role_display()} on {project}, {named.first_day} to {named.last_day}"
    headline = f"You stand in for {named.absent} {terms}"
    yield News(Kind.STAND_IN, [named.deputy_id], project, headline, reason)
    headline = f"{named.deputy} stands in for you {terms}"
    yield News(Kind.STAND_IN, [named.absent_id], project, headline, reason)


def stand_in_ended(act: Act) -> Iterator[News]:
    ended, project = act.row, act.subject
    headline = f"{ended.deputy} no longer stands in for {ended.absent} on {project}"
    people = [ended.deputy_id, ended.absent_id]
    yield News(Kind.STAND_IN, people, project, headline, act.entry.reason)


def change_requested(act: Act) -> Iterator[News]:
    """The subject is a change request of `growth`, which this package cannot import."""
    change = act.subject
    # Through a copy, so that the caller's request does not keep today's target cached.
    people = act.team.independent_sma({author.pk for author in copy.copy(change).authors})
    headline = f"A change to {change.campaign} waits for your signature"
    key = request_key("change", change.pk)
    yield News(Kind.SIGNATURE, people, change, headline, change.reason, request=key)


def change_decided(act: Act) -> Iterator[News]:
    change = act.subject
    headline = f"Your change to {change.campaign} was {change.decision}"
    yield News(Kind.OUTCOME, [change.requested_by_id], change, headline, act.entry.reason)
