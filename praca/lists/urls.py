from django.urls import path

from praca.lists.views import reassign, reports, saved
from praca.projects.decorators import project_page
from praca.web.pages import View

# Each serves the list of all projects and, under the same name, one project's list.
PAGES: list[tuple[str, View, str]] = [
    ("filters/", saved.saved_filters, "saved_filters"),
    ("filters/new/", saved.save_filter, "save_filter"),
    ("filters/<int:pk>/", saved.edit_filter, "edit_filter"),
    ("filters/<int:pk>/delete/", saved.delete_filter, "delete_filter"),
    ("columns/", saved.choose_columns, "choose_columns"),
    ("reassign/", reassign.reassign, "reassign"),
]

urlpatterns = [
    path("problems/", reports.all_reports, name="all_problems"),
    path("projects/<slug:project>/problems/", reports.reports, name="problems"),
    *(path(f"problems/{route}", view, name=name) for route, view, name in PAGES),
    *(
        path(f"projects/<slug:project>/problems/{route}", project_page(view), name=name)
        for route, view, name in PAGES
    ),
]
