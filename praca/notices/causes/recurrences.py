"""Telling S&MA of a fix that did not hold, or may not have."""

from collections.abc import Iterator

from django.db.models import QuerySet

from praca.notices.causes.act import Act
from praca.notices.models import NoticeKind
from praca.notices.posting import News
from praca.notices.requests import finds_open_requests, request_key
from praca.problems.choices import OPEN_STATES
from praca.problems.links import has_recurrence_question, with_recurrence_question
from praca.problems.models import Problem
from praca.projects.roles import ASSURANCE
from praca.projects.team import People, Team

# The fields that `with_recurrence_question` reads.
_COMPARED = (
    "item",
    "date_identified",
    "failure_mode",
    "initial_code",
    "final_code",
    "counts_as_failure",
    "relevant",
    "recurrence_of",
    "occurrence_of",
)


def recurred(act: Act) -> Iterator[News]:
    problem = act.subject
    if problem.recurrence_of_id:
        headline = f"{problem} is a recurrence: the fix of {problem.recurrence_of} did not hold"
        people = act.team.holding(ASSURANCE)
        yield News(NoticeKind.RECURRENCE, people, problem, headline, act.entry.reason)


def may_have_recurred(act: Act) -> Iterator[News]:
    problem = act.subject
    described = problem.failure_mode or problem.initial_code_id or problem.final_code_id
    may_match = problem.counts_as_failure and described and act.changed(*_COMPARED)
    if may_match and has_recurrence_question(problem.pk):
        yield from _questions(act, Problem.objects.filter(pk=problem.pk))


def fix_verified(act: Act) -> Iterator[News]:
    """A verification can be dated before failures that are already on file."""
    fixed = act.subject
    later = Problem.objects.filter(item=fixed.item_id, date_identified__gte=fixed.verification.date)
    later = later.filter(state__in=OPEN_STATES).exclude(pk=fixed.pk)
    if later.exists():
        yield from _questions(act, later)


def _questions(act: Act, problems: QuerySet[Problem]) -> Iterator[News]:
    for problem in with_recurrence_question(problems):
        headline = f"{problem} matches a problem that was fixed. Is it a recurrence?"
        once, key = f"question:{problem.pk}", request_key("question", problem.pk)
        people = act.team.holding(ASSURANCE)
        yield News(NoticeKind.RECURRENCE, people, problem, headline, once=once, request=key)


@finds_open_requests("question", Problem)
def _open_questions(team: Team, ids: list[int]) -> Iterator[tuple[str, People]]:
    asked = with_recurrence_question(Problem.objects.filter(pk__in=ids))
    for pk in asked.values_list("pk", flat=True):
        yield request_key("question", pk), team.holding(ASSURANCE)
