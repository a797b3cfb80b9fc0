"""The register of one project, or of all of a person's."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from praca.actions.filters import ActionFilter
from praca.actions.selectors import in_full, register
from praca.problems.action_permissions import allowed_verbs
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.selectors import roles_by_project
from praca.web.pages import paged

_ALWAYS_SHOWN = ("q", "status", "type", "ordering")
_QUICK = {
    "Open": "status=open",
    "Mine": "status=open&owner=me",
    "Overdue": "status=overdue",
    "Slipped": "status=open&slipped=true",
}
_HEADS = {"problem": "Report", "": "Action", "owner": "Owner", "due_date": "Due", "slip": "Slip"}


def all_actions(request: ProjectRequest) -> HttpResponse:
    project, user = getattr(request, "project", None), request.user
    query = request.GET.copy()
    query.setdefault("status", "open")
    request.GET = query  # type: ignore[assignment]  # The export links then carry it too.
    found = ActionFilter(query, register(user, project), request=request)
    # A filter that cannot be read must not pass for one that matched everything.
    page = paged(request, in_full(found.qs if found.is_valid() else found.qs.none()))
    roles = {project.pk: request.roles} if project else roles_by_project(user)
    more = [field for field in found.form if field.name not in _ALWAYS_SHOWN]
    context = {
        "page": page,
        "rows": [
            (action, allowed_verbs(action, user, roles.get(action.project.pk, frozenset())))
            for action in page
        ],
        "filters": found.form,
        "more_filters": more,
        "more_open": any(field.value() for field in more),
        "quick": [(label, each, each == query.urlencode()) for label, each in _QUICK.items()],
        "heads": [_head(query, name, label) for name, label in _HEADS.items()],
    }
    return render(request, "actions/register.html", context, status=400 if found.errors else 200)


def _head(query: Any, name: str, label: str) -> dict[str, str]:
    now, sorted_by = query.get("ordering") or "due_date", query.copy()
    sorted_by["ordering"] = f"-{name}" if now == name else name
    sorted_by.pop("page", None)
    sort = {name: "ascending", f"-{name}": "descending"}.get(now, "")
    return {"label": label, "query": name and sorted_by.urlencode(), "sort": sort}


actions = project_page(all_actions)
