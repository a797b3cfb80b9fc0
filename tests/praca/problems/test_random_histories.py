"""Every open report waits for someone who can move it, and every step offered succeeds.

HISTORY_SEEDS=200 plays that many histories.
"""

import os
from collections import Counter

import pytest
from django.utils import timezone

from praca.notices.causes.pending import ASKED_FOR, requests_for
from praca.notices.models import Notice
from praca.problems import queues
from praca.problems.next_step import next_step
from tests.praca.problems.history import History
from tests.world import browser

# The usual two void a parent, which few histories do.
SEEDS = range(int(os.environ.get("HISTORY_SEEDS", 0))) or (12, 21)
MOVES = 100
# These queues draw attention to a report, and name no step.
REMINDERS = {"recurrence", "question", "overdue", "assigned"}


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


def check_home_and_buttons(history, user):
    expected, held = set(), history.team.roles[user.pk]
    for work in history.reports:
        standing = history.standing(work, user)
        mine = {step.queue for step in work.steps if user.pk in work.people_for(step)}
        if mine:
            assert browser(user).get(next_step(standing).button.url).status_code == 200
        if "admin" in held and work.unstaffed:
            mine.add("unstaffed")
        expected |= {(queue, work.problem.number) for queue in mine}
    home = {(row["queue"], row["number"]) for row in queues.waiting_rows(user) if row["number"]}
    assert {row for row in home if row[0] not in REMINDERS} == expected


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
