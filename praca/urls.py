from django.urls import include, path, re_path

from praca.problems.views.home import home
from praca.projects.views import new_project
from praca.web import refusals, site
from praca.web.urls import included

in_project = included("project_urls")

urlpatterns = [
    path("", home, name="home"),
    path("healthz", site.health, name="health"),
    path("new-project/", new_project, name="new_project"),
    path("accounts/", include("praca.accounts.urls")),
    *included("urls"),
    path("projects/<slug:project>/", include(in_project)),
    path("api/v1/", include("praca.api_urls")),
    re_path("^api/", site.no_such_route),
]

handler400, handler500 = site.bad_request, "praca.web.unavailable.server_error"
handler403, handler404 = refusals.permission_denied, refusals.not_found
