from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.shortcuts import get_object_or_404

from praca.accounts.models import User
from praca.journal.models import Signature
from praca.problems.choices import OPEN_STATES, State
from praca.problems.models import CorrectiveAction, Problem
from praca.problems.standing import Standing
from praca.projects.models import Project
from praca.projects.roles import CONTRIBUTORS, Role, Roles
from praca.projects.selectors import roles_by_project

QUEUE_LENGTH = 8


def in_full(problems: Any) -> Any:
    """With everything that a report's page or API answer shows."""
    return problems.select_related(
        "project",
        "item",
        "unit__item",
        "initiator",
        "analyst",
        "initial_code",
        "final_code",
        "recurrence_of",
    ).prefetch_related(
        "authors",
        "actions__owner",
        "parts",
        "damage_effects",
        "verifications__verified_by",
        "verifications__confirming_run",
    )


def problem_for(user: User, project: Project, number: str) -> Problem:
    problems = Problem.objects.visible_to(user).submitted().filter(project=project)
    problem: Problem = get_object_or_404(in_full(problems), number=number)
    return problem


def find_problem(project: Project, number: str) -> Problem:
    """For a number typed into a form, a request body or a file."""
    problem: Problem | None = project.problems.submitted().filter(number__iexact=number).first()
    if problem is None:
        raise ValidationError(f"{project} has no report “{number}”.")
    return problem


def drafts_of(user: User, project: Project) -> Any:
    return Problem.objects.visible_to(user).filter(project=project, state=State.DRAFT)


def signatures_by_problem(ids: Any) -> dict[int, list[Signature]]:
    found = defaultdict(list)
    signatures = Signature.objects.filter(subject_type="problems.problem", subject_id__in=ids)
    for signature in signatures.select_related("signer").defer("content"):
        found[signature.subject_id].append(signature)
    return found


@dataclass(frozen=True)
class Queue:
    name: str
    title: str
    problems: list[Problem]

    @property
    def first(self) -> list[Problem]:
        return self.problems[:QUEUE_LENGTH]

    @property
    def rest(self) -> list[Problem]:
        return self.problems[QUEUE_LENGTH:]


QUEUES = {
    "recurrence": "Failed again after a verified fix",
    "sign": "To sign",
    "verify": "To verify",
    "code": "To give a final defect code",
    "analyse": "To analyse",
    "draft": "Your drafts",
}


def waiting_for(user: User) -> list[Queue]:
    """The reports on which this person can take the next step, oldest first."""
    roles = roles_by_project(user)
    mine = Q(state__in=OPEN_STATES, project__in=roles) | Q(state=State.DRAFT)
    problems = Problem.objects.visible_to(user).filter(mine)
    signatures = signatures_by_problem(problems.values("pk"))
    found = defaultdict(list)
    for problem in (
        problems.select_related("project", "item", "final_code", "recurrence_of")
        .prefetch_related("authors", "actions__owner")
        .order_by("date_identified", "id")
    ):
        held: Roles = roles.get(problem.project_id, frozenset())
        for name in _queues(Standing(problem, user, held, signatures[problem.pk])):
            found[name].append(problem)
    return [Queue(name, title, found[name]) for name, title in QUEUES.items() if found[name]]


def _queues(standing: Standing) -> Iterator[str]:
    problem = standing.problem
    if problem.recurrence_of_id and problem.relevant and Role.SMA in standing.roles:
        yield "recurrence"
    if problem.state == State.DRAFT:
        yield "draft"
    elif standing.may("send_to_review"):
        yield "analyse"
    elif standing.may("sign"):
        yield "sign"
    elif standing.may("verify") and not standing.missing("verify"):
        yield "verify"
    elif problem.final_code_id is None and standing.may("set_final_code"):
        yield "code"


def actions_owed_by(user: User) -> Any:
    projects = [pk for pk, held in roles_by_project(user).items() if held & CONTRIBUTORS]
    actions = CorrectiveAction.objects.filter(owner=user, done_date=None, removed=False)
    actions = actions.filter(problem__state=State.ACTION, problem__project__in=projects)
    return actions.select_related("problem__project").order_by("due_date", "id")
