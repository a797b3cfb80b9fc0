from django.urls import path, re_path
from rest_framework.routers import SimpleRouter

from growth.status.api import milestones, reports
from growth.status.api.live import StatusRoutes
from praca.projects.viewsets import IN_PROJECT

router = SimpleRouter()
for prefix, routes in {
    "milestones": milestones.MilestoneRoutes,
    "constraints": milestones.ConstraintRoutes,
    "status/reports": reports.IssuedReportRoutes,
    "status/drafts": reports.StatusDraftRoutes,
    "status/schedules": reports.ScheduleRoutes,
}.items():
    router.register(f"{IN_PROJECT}/{prefix}", routes, f"api-{prefix.replace('/', '-')}")

_STATUS = f"^{IN_PROJECT}/status"

urlpatterns = [
    *router.urls,
    path("overview/", StatusRoutes.as_view({"get": "list"}), name="api-overview"),
    re_path(f"{_STATUS}/$", StatusRoutes.as_view({"get": "retrieve"}), name="api-status"),
    re_path(f"{_STATUS}/trends/reports/$", StatusRoutes.as_view({"get": "trend_reports"})),
    *(
        re_path(f"{_STATUS}/{kind}/$", StatusRoutes.as_view({"get": "file"}), {"kind": kind})
        for kind in ("pdf", "xlsx")
    ),
]
