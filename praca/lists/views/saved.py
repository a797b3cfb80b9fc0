"""Saved filters and chosen columns. Each page serves one project's list, or the list of all."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from praca.common.errors import permitted
from praca.lists import services
from praca.lists.forms import ColumnsForm, SavedFilterForm
from praca.lists.layout import Layout
from praca.lists.models import SavedFilter, list_url, remembered_columns
from praca.lists.table import ALWAYS_SHOWN
from praca.projects.decorators import ProjectRequest
from praca.projects.models import Project
from praca.projects.roles import CONTRIBUTORS, Roles
from praca.web.forms import PageForm
from praca.web.pages import Done, form_page


def _place(request: ProjectRequest) -> tuple[Project | None, Roles]:
    return getattr(request, "project", None), getattr(request, "roles", frozenset())


def _url(request: ProjectRequest, name: str, *args: int) -> str:
    project, _ = _place(request)
    return reverse(name, args=[project.key, *args] if project else args)


def _kept(request: ProjectRequest, pk: int) -> SavedFilter:
    project, roles = _place(request)
    saved: SavedFilter = get_object_or_404(
        SavedFilter.objects.offered(request.user, project), pk=pk
    )
    services.require_keeper(request.user, roles, saved)
    return saved


def saved_filters(request: ProjectRequest) -> HttpResponse:
    project, roles = _place(request)
    rows = [
        {
            "saved": saved,
            "kept": permitted(services.require_keeper, request.user, roles, saved),
            "edit": _url(request, "edit_filter", saved.pk),
            "delete": _url(request, "delete_filter", saved.pk),
        }
        for saved in SavedFilter.objects.offered(request.user, project)
    ]
    return render(request, "lists/saved.html", {"rows": rows, "back": list_url(project)})


def save_filter(request: ProjectRequest) -> HttpResponse:
    project, roles = _place(request)
    query = request.GET.urlencode()

    def save(**values: Any) -> Done:
        saved = services.save_filter(request.user, project, query=query, **values)
        return Done(saved.get_absolute_url(), f"Saved “{saved}”.")

    return form_page(
        request,
        SavedFilterForm,
        save,
        form_options={"may_share": bool(roles & CONTRIBUTORS)},
        title="Save this filter",
        about="Reports",
        intro="It keeps the filters, order, columns and groups, and lists whichever reports match "
        "when it is opened.",
        back=f"{list_url(project)}?{query}",
    )


def edit_filter(request: ProjectRequest, pk: int) -> HttpResponse:
    saved, back = _kept(request, pk), _url(request, "saved_filters")
    _, roles = _place(request)
    may_share = saved.owner == request.user and (saved.shared or bool(roles & CONTRIBUTORS))

    def save(**values: Any) -> Done:
        return Done(back, f"Saved “{services.edit_filter(request.user, saved, **values)}”.")

    return form_page(
        request,
        SavedFilterForm,
        save,
        form_options={"instance": saved, "may_share": may_share},
        title=f"Edit “{saved}”",
        about="Saved filters",
        back=back,
    )


def delete_filter(request: ProjectRequest, pk: int) -> HttpResponse:
    saved, back = _kept(request, pk), _url(request, "saved_filters")

    def delete() -> Done:
        services.delete_filter(request.user, saved)
        return Done(back, f"Deleted “{saved}”.")

    return form_page(
        request,
        PageForm,
        delete,
        title=f"Delete “{saved}”",
        about="Saved filters",
        intro=f"It goes from {'everyone’s' if saved.shared else 'your'} list. No report changes.",
        button="Delete",
        back=back,
    )


def choose_columns(request: ProjectRequest) -> HttpResponse:
    project, _ = _place(request)
    query = request.GET.copy()

    def save(columns: list[str], usual: bool) -> Done:
        query.pop("columns", None)
        names = [] if usual else [*ALWAYS_SHOWN, *columns]
        if chosen := services.remember_columns(request.user, project, names):
            query["columns"] = chosen
        said = (
            "This list will open with these columns." if chosen else "The usual columns are back."
        )
        return Done(f"{list_url(project)}?{query.urlencode(safe=',')}".rstrip("?"), said)

    layout = Layout(request.GET, project, remembered_columns(request.user, project))
    return form_page(
        request,
        ColumnsForm,
        save,
        form_options={"layout": layout},
        title="Choose columns",
        about="Problem reports",
        back=f"{list_url(project)}?{request.GET.urlencode()}",
    )
