"""The inbox's rows for actions other than corrective, which come with their report's row."""

from collections.abc import Iterator

from django.urls import reverse

from praca.accounts.models import User
from praca.common.concealing import shown
from praca.inbox.rows import Details, Row
from praca.problems.models import CorrectiveAction
from praca.problems.models.action import in_projects, owned_by
from praca.problems.restricted import restricted_from
from praca.projects.roles import REPORTERS
from praca.projects.selectors import roles_by_project


def rows(user: User) -> Iterator[Row]:
    projects = [pk for pk, held in roles_by_project(user).items() if held & REPORTERS]
    actions = CorrectiveAction.every_type.other_types().open()
    owed = actions.filter(owned_by(user), in_projects(projects))
    owed = shown(owed.exclude(problem__in=restricted_from(user)))
    for action in owed.select_related("problem__project", "meeting__project"):
        key, problem = action.project.key, action.problem
        details = Details(
            str(problem or key),
            problem.title if problem else str(action.meeting),
            action.get_absolute_url(),
            f"Your {action.get_type_display().lower()} action",
            "Mark done",
            reverse("action_complete", args=[key, action.pk]),
            str(action),
        )
        yield Row(action.pk, ["other-action"], details, due=action.due_date)
