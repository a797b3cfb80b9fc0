"""Who hears of a deadline: on Home while it is near, and by a notice once it is missed."""

import datetime
from collections import defaultdict
from collections.abc import Iterator

from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from praca.accounts.models import User
from praca.inbox.rows import Details, Row
from praca.notices.models import NoticeKind
from praca.notices.posting import News, post_each
from praca.problems.models import Deadline
from praca.problems.workflow import ENGINEERS
from praca.projects.roles import ASSURANCE, SIGNERS, Role, Roles
from praca.projects.selectors import roles_by_project
from praca.projects.team import Team

WARNING_DAYS = 2
_WANTED: dict[str, str] = {
    Deadline.Kind.NOTIFICATION: "Notify the customer",
    Deadline.Kind.CONTAINMENT: "Contain it",
    Deadline.Kind.DISPOSITION: "Disposition it",
    Deadline.Kind.CLOSURE: "Close it",
}
_READ = ("problem__project", "problem__report_class")


def escalated_to(deadline: Deadline) -> Roles:
    """Empty until it is late enough."""
    of_class = deadline.problem.report_class
    if of_class is None or deadline.days_late <= (of_class.escalation_days or 0):
        return frozenset()
    return frozenset(map(Role, of_class.escalate_to))


def _answers_for(deadline: Deadline, person: int, held: Roles) -> bool:
    """The assignee, or else the engineers. S&MA deals with the customer, and hears of any miss."""
    if held & ASSURANCE and (deadline.kind == Deadline.Kind.NOTIFICATION or deadline.days_late > 0):
        return True
    assignee = deadline.problem.assignee_id
    return person == assignee if assignee else bool(held & ENGINEERS)


def inbox_rows(user: User) -> Iterator[Row]:
    """One for each report: that of its earliest deadline."""
    roles = {pk: held for pk, held in roles_by_project(user).items() if held & SIGNERS}
    near = Q(due_on__lte=timezone.localdate() + datetime.timedelta(WARNING_DAYS))
    running = Deadline.objects.running().filter(near | Q(kind=Deadline.Kind.NOTIFICATION))
    listed = set()
    for each in running.filter(project__in=roles).visible_to(user).select_related(*_READ):
        problem, held = each.problem, roles[each.project_id]
        escalated = bool(held & escalated_to(each))
        if problem.pk not in listed and (escalated or _answers_for(each, user.pk, held)):
            listed.add(problem.pk)
            wanted = f"{'Escalated: ' if escalated else ''}{_WANTED[each.kind]}"
            url, button = each.get_absolute_url(), "Open"
            if each.kind in Deadline.RECORDED_BY_HAND:
                address = [problem.project.key, each.pk]
                url, button = reverse("record_deadline", args=address), "Record"
            opened = problem.get_absolute_url()
            details = Details(str(problem), problem.title, opened, wanted, button, url)
            yield Row(each.pk, ["deadline"], details, due=each.due_on)


def tell_of_missed_deadlines() -> None:
    """Each person hears once of each due date, however often this runs."""
    by_project = defaultdict(list)
    for each in Deadline.objects.overdue().select_related(*_READ):
        by_project[each.project_id].append(each)
    for project, missed in by_project.items():
        team = Team(project)
        post_each(team, [news for each in missed for news in _news(team, each)])


def _news(team: Team, deadline: Deadline) -> Iterator[News]:
    problem, key = deadline.problem, f"deadline:{deadline.pk}:{deadline.due_on}"
    headline = f"{problem} has missed its {deadline.kind} deadline of {deadline.due_on}"
    first = {pk for pk, held in team.roles.items() if _answers_for(deadline, pk, held)}
    yield News(NoticeKind.OVERDUE, first, problem, headline, anchor="deadlines", once=key)
    if above := team.holding(escalated_to(deadline)):
        headline, key = f"Escalated to you: {headline}", f"{key}:escalated"
        yield News(NoticeKind.OVERDUE, above, problem, headline, anchor="deadlines", once=key)
