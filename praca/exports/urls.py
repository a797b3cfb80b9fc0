from django.urls import URLPattern, include, path, re_path

from praca.exports import views
from praca.exports.listing import Listing
from praca.exports.lists import IN_A_PROJECT
from praca.exports.reports import REPORTS
from praca.exports.responses import EXTENSION
from praca.web.api.viewsets import DIGITS
from praca.web.pages import View


def list_url(listing: Listing, view: View = views.export_project_list) -> URLPattern:
    pattern = rf"^export/{listing.name}\.{EXTENSION}$"
    return re_path(pattern, view, {"listing": listing}, name=f"export_{listing.name}")


in_project = [
    path("export/", views.about_export, name="about_export"),
    path("export/project.zip", views.export_project, name="export_project"),
    re_path(
        rf"^units/(?P<pk>{DIGITS})/as-built\.{EXTENSION}$",
        views.export_as_built,
        name="export_as_built",
    ),
    *map(list_url, IN_A_PROJECT),
]

urlpatterns = [
    list_url(REPORTS, views.export_list),
    path("projects/<slug:project>/", include(in_project)),
]
