from django.urls import path, re_path
from rest_framework.routers import SimpleRouter

from growth.status.api import exemptions, milestones, reports
from growth.status.api.live import StatusViewSet
from praca.projects.viewsets import IN_PROJECT

router = SimpleRouter()
for prefix, routes in {
    "milestones": milestones.MilestoneViewSet,
    "constraints": milestones.ConstraintViewSet,
    "exemptions": exemptions.ExemptionViewSet,
    "status/reports": reports.IssuedReportViewSet,
    "status/drafts": reports.StatusDraftViewSet,
    "status/schedules": reports.ScheduleViewSet,
}.items():
    router.register(f"{IN_PROJECT}/{prefix}", routes, f"api-{prefix.replace('/', '-')}")

_STATUS = f"^{IN_PROJECT}/status"

urlpatterns = [
    *router.urls,
    path("overview/", StatusViewSet.as_view({"get": "list"}), name="api-overview"),
    re_path(f"{_STATUS}/$", StatusViewSet.as_view({"get": "retrieve"}), name="api-status"),
    re_path(f"{_STATUS}/trends/$", StatusViewSet.as_view({"get": "trends"})),
    re_path(f"{_STATUS}/trends/reports/$", StatusViewSet.as_view({"get": "trend_reports"})),
    *(
        re_path(f"{_STATUS}/{kind}/$", StatusViewSet.as_view({"get": "file"}), {"kind": kind})
        for kind in ("pdf", "xlsx")
    ),
]
