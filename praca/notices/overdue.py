"""Reports and actions that have passed their due date."""

from collections import defaultdict

from django.utils import timezone

from praca.notices.models import NoticeKind
from praca.notices.posting import News, post_each
from praca.notices.watchers import watcher_ids
from praca.problems import due_dates
from praca.problems.models import CorrectiveAction, Problem
from praca.projects.team import Team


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
    actions = CorrectiveAction.objects.filter(
        due_dates.actions_past_due(today), problem__state=due_dates.WORKING_ON_ACTIONS
    )
    for action in actions.select_related("problem"):
        problem, due = action.problem, action.due_date
        people, once = {action.owner_id, problem.assignee_id}, f"action:{action.pk}:{due}"
        headline = f"A corrective action of {problem} is overdue: it was due {due}"
        by_project[problem.project_id].append(
            News(NoticeKind.OVERDUE, people, problem, headline, action.text, "actions", once)
        )
    for project, news in by_project.items():
        post_each(Team(project), news)
