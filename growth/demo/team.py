"""The demo's accounts: one for each role, and a second engineer and S&MA."""

from typing import Any

from praca.accounts.models import User
from praca.accounts.services import create_user
from praca.projects import services as projects
from praca.projects.models import Project
from praca.projects.roles import Role

Team = dict[str, User]

ACCOUNTS = {
    "engineer": ("Project engineer", Role.ENGINEER),
    "engineer2": ("Test engineer", Role.ENGINEER),
    "sma": ("S&MA engineer", Role.SMA),
    "sma2": ("Quality engineer", Role.SMA),
    "assurance_manager": ("Assurance manager", Role.ASSURANCE_MANAGER),
    "project_manager": ("Project manager", Role.PROJECT_MANAGER),
    "reporter": ("Test technician", Role.REPORTER),
    "viewer": ("Customer observer", Role.VIEWER),
    "admin": ("Site administrator", Role.ADMIN),
}


def create_team(password: str) -> Team:
    return {
        name: create_user(None, name, password, full_name=full_name, is_admin=role == Role.ADMIN)
        for name, (full_name, role) in ACCOUNTS.items()
    }


def create_project(team: Team, key: str, name: str, description: str, **values: Any) -> Project:
    project = projects.create_project(
        team["admin"], key, name=name, description=description, **values
    )
    for username, (_, role) in ACCOUNTS.items():
        projects.set_roles(team["admin"], project, team[username], [role])
    return project
