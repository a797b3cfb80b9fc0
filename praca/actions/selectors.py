from typing import Any

from praca.accounts.models import User
from praca.common.orm.related import with_related
from praca.problems.models import CorrectiveAction
from praca.problems.models.action import ActionQuerySet, in_projects
from praca.projects.models import Project
from praca.projects.selectors import visible_ids


def register(user: User, project: Project | None = None) -> ActionQuerySet:
    """The actions of one project that the user may see, or of all of theirs; soonest due first."""
    actions = CorrectiveAction.every_type.visible_to(user)
    projects = [project.pk] if project else visible_ids(user)
    return actions.filter(in_projects(projects)).order_by("due_date", "id")


def in_full(actions: Any) -> Any:
    related = ("problem__project", "meeting__project", "owner", "first_owner", "team__memberships")
    return with_related(actions, *related)
