"""Teams that can own actions."""

from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError

from praca.accounts.models import User
from praca.common.models import assign
from praca.journal import services as journal
from praca.problems.models import ActionTeam
from praca.projects.access import writing
from praca.projects.models import Project
from praca.projects.roles import REPORTERS, Role, needed_in_words

TEAM_KEEPERS = frozenset({Role.ADMIN, Role.ENGINEER, Role.PROJECT_MANAGER})


def add_team(
    user: User, project: Project, members: Sequence[User] = (), **values: Any
) -> ActionTeam:
    with writing(user, project, TEAM_KEEPERS):
        team = ActionTeam(project=project)
        assign(team, values, ActionTeam.FIELDS)
        journal.create(user, "team.added", team)
        _set_members(user, team, members)
        return team


def edit_team(
    user: User, team: ActionTeam, version: int, members: Sequence[User] | None = None, **values: Any
) -> ActionTeam:
    with writing(user, team.project, TEAM_KEEPERS):
        team = ActionTeam.objects.get(pk=team.pk)
        team.check_version(version)
        journal.update(user, "team.edited", team, values, allowed=ActionTeam.FIELDS)
        _set_members(user, team, team.members if members is None else members)
        return team


def _set_members(user: User, team: ActionTeam, members: Sequence[User]) -> None:
    able = {*team.project.people(REPORTERS), *team.members}
    for field, people in (("lead", [team.lead]), ("members", members)):
        if unable := next((each for each in people if each not in able), None):
            message = f"{unable} needs {needed_in_words(REPORTERS)} on the project."
            raise ValidationError({field: message})
    journal.set_members(user, "team_member", team.memberships, "user", [team.lead, *members])
