from django.urls import include, path, re_path

from praca.api_urls import AROUND_REPORTS
from praca.problems.views import home, lists
from praca.projects.views import new_project
from praca.web import refusals, site

in_project = [
    path("", include(module))
    for module in (
        *("praca.projects.urls", "praca.codes.urls", "praca.problems.urls"),
        *("growth.design.urls", "growth.urls"),
    )
]

urlpatterns = [
    path("", home.home, name="home"),
    path("healthz", site.health, name="health"),
    path("", include("praca.operations.urls")),
    path("problems/", lists.all_reports, name="all_problems"),
    path("new-project/", new_project, name="new_project"),
    path("calculators/", include("growth.calculator_urls")),
    path("", include("growth.exports.urls")),
    path("", include("growth.status.urls")),
    path("accounts/", include("praca.accounts.urls")),
    *(path("", include(f"praca.{app}.urls")) for app in AROUND_REPORTS),
    path("projects/<slug:project>/", include(in_project)),
    path("api/v1/", include("praca.api_urls")),
    re_path("^api/", site.no_such_route),
]

handler400, handler500 = site.bad_request, "praca.web.unavailable.server_error"
handler403, handler404 = refusals.permission_denied, refusals.not_found
