"""What makes a view a page of one project."""

from functools import wraps
from typing import Any

from django.http import HttpResponse

from praca.accounts.requests import UserRequest
from praca.projects.models import Project
from praca.projects.roles import Roles
from praca.projects.selectors import project_for
from praca.web.pages import View


class ProjectRequest(UserRequest):
    """`project_page` adds the project, and the roles that the user holds in it."""

    project: Project
    roles: Roles


def project_page(view: View) -> View:
    @wraps(view)
    def inner(request: ProjectRequest, project: str, **kwargs: Any) -> HttpResponse:
        request.project = project_for(request.user, project)
        request.roles = request.project.roles_of(request.user)
        return view(request, **kwargs)

    return inner
