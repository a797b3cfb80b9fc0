"""Every open report waits for someone who can move it, and every step offered succeeds.

HISTORY_SEEDS=200 plays that many histories.
"""

from collections import Counter

import pytest
from django.utils import timezone

from praca.notices.causes.pending import ASKED_FOR, requests_for
from praca.notices.models import Notice
from tests.praca.problems.history import SEEDS, History, check_home_and_buttons

MOVES = 100


def check_that_each_report_waits_for_something(history):
    for work in history.open:
        problem = work.problem
        if problem.state == "action" and not work.steps:
            parent = problem.occurrence_of
            assert parent in [each.problem for each in history.open] and not parent.verification
        elif not work.steps:
            assert problem.agenda_item.pending and problem.agenda_item.meeting.date > history.today


def check_notices(history):
    still_open = {
        (news.request, person)
        for work in history.reports
        for news in requests_for(work, ASKED_FOR)
        for person in news.people
    }
    unread = Notice.objects.unread().values_list("requests", "user", "headline")
    asked = Counter()
    for requests, person, headline in unread:
        keys = [(key, person) for key in requests.split()]
        asked.update(still_open.intersection(keys))
        if keys and all(key.startswith("report") for key, _ in keys):
            assert not still_open.isdisjoint(keys), headline
    assert set(asked.values()) <= {1}


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_history(world, monkeypatch, seed):
    history = History(world, seed)
    monkeypatch.setattr(timezone, "localdate", lambda *when: history.today)
    for move in range(MOVES):
        history.play()
        check_that_each_report_waits_for_something(history)
        check_notices(history)
        if move % 10 == 9:
            check_home_and_buttons(history, history.member(history.team.members))
    assert history.taken["sign"] and len(history.taken) > 10
