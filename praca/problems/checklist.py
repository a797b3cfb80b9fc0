"""What a new project has yet to set up. Other apps add steps at the panel `project.checklist`."""

from typing import NamedTuple

from django.db.models import Q
from django.urls import reverse

from praca.codes.models import DefectCode, Retirement
from praca.codes.services import CODE_KEEPERS
from praca.problems.choices import ReportState
from praca.projects.models import Project
from praca.projects.roles import ADMINS, REPORTERS, TREE_EDITORS, Role, Roles
from praca.projects.team import Team


class Step(NamedTuple):
    label: str
    hint: str
    url: str
    done: bool


class Checklist(NamedTuple):
    """Other apps' steps are drawn between `steps` and `last_steps`."""

    steps: list[Step]
    last_steps: list[Step]

    @property
    def to_do(self) -> bool:
        return not all(step.done for step in (*self.steps, *self.last_steps))


def checklist_for(project: Project, roles: Roles) -> Checklist | None:
    """The steps that someone with these roles can take."""
    # A project that has closed a report of its own has done without any step that is left.
    closed = project.problems.filter(state=ReportState.CLOSED, imported=None)
    if not roles & REPORTERS or closed.exists():
        return None
    return Checklist(_set_up_steps(project, roles), [_first_report(project)])


def _set_up_steps(project: Project, roles: Roles) -> list[Step]:
    steps = []
    if roles & ADMINS:
        hint = "It needs at least a project engineer, and someone else as S&MA."
        url = reverse("add_people", args=[project.key])
        steps.append(Step("Add the team", hint, url, _has_team(project)))
    if roles & TREE_EDITORS:
        hint = "Add or import the items that problems are filed against."
        done = project.items.exclude(parent=None).exists()
        steps.append(
            Step("Build the product tree", hint, reverse("tree", args=[project.key]), done)
        )
    if roles & CODE_KEEPERS:
        hint = "Import your own list, or keep the standard one by using it in a problem report."
        url = reverse("codes", args=[project.key])
        steps.append(Step("Choose the defect codes", hint, url, _has_chosen_codes(project)))
    return steps


def _first_report(project: Project) -> Step:
    hint, url = "Say what happened, and to which item.", reverse("new_problem", args=[project.key])
    return Step("File the first problem report", hint, url, project.problems.submitted().exists())


def _has_team(project: Project) -> bool:
    team = Team(project.pk)
    engineers, sma = (team.holding(frozenset({role})) for role in (Role.ENGINEER, Role.SMA))
    return bool(engineers and sma) and len(engineers | sma) > 1


def _has_chosen_codes(project: Project) -> bool:
    coded = Q(initial_code__isnull=False) | Q(final_code__isnull=False)
    return (
        DefectCode.objects.filter(project=project).exists()
        or Retirement.objects.filter(project=project, retired=True).exists()
        or project.problems.submitted().filter(coded).exists()
    )
