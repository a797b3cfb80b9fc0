"""Reports and actions that have passed their due date, and actions that soon will."""

import datetime
from collections import defaultdict

from django.utils import timezone

from praca.common.orm.related import with_related
from praca.notices.causes.reports import action_in_words, action_news
from praca.notices.models import NoticeKind
from praca.notices.posting import News, post_each
from praca.notices.watchers import watcher_ids
from praca.problems import due_dates
from praca.problems.models import CorrectiveAction, Problem
from praca.projects.team import Team

REMINDER_DAYS = 3


def tell_of_overdue() -> None:
    """Each person hears once of each due date, however often this runs."""
    today, by_project = timezone.localdate(), defaultdict(list)
    late = Problem.objects.filter(due_dates.reports_past_due(today))
    problems = list(late.only("project", "number", "title", "due_date", "initiator", "assignee"))
    watchers = watcher_ids(problems)
    for problem in problems:
        people, due = {problem.assignee_id, *watchers[problem.pk]}, problem.due_date
        headline, once = f"{problem} is overdue: it was due {due}", f"report:{problem.pk}:{due}"
        by_project[problem.project_id].append(
            News(NoticeKind.OVERDUE, people, problem, headline, once=once)
        )
    soon = today + datetime.timedelta(days=REMINDER_DAYS)
    actions = CorrectiveAction.every_type.owed().filter(due_date__lte=soon)
    for action in with_related(actions, "problem", "meeting", "team__memberships"):
        by_project[action.subject.project_id].append(_reminder(action, today))
    for project, news in by_project.items():
        post_each(Team(project), news)


def _reminder(action: CorrectiveAction, today: datetime.date) -> News:
    words, due = f"A {action_in_words(action)}", action.due_date
    if due >= today:
        headline, once = f"{words} is due on {due}", f"action-soon:{action.pk}:{due}"
        return action_news(NoticeKind.REMINDER, action.owner_ids, action, headline, once)
    people = {*action.owner_ids, action.problem and action.problem.assignee_id}
    headline, once = f"{words} is overdue: it was due {due}", f"action:{action.pk}:{due}"
    return action_news(NoticeKind.OVERDUE, people, action, headline, once)
