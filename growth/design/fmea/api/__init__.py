from django.urls import re_path
from rest_framework.routers import SimpleRouter

from growth.design.fmea.api.failures import FmeaViewSet, ReportViewSet
from growth.design.fmea.api.modes import CriticalItemViewSet, ModeViewSet
from growth.design.fmea.exporting import CRITICAL_ITEMS, MODES
from praca.exports.api import list_route
from praca.projects.viewsets import IN_PROJECT, IN_REPORT

router = SimpleRouter()
router.register(f"{IN_PROJECT}/failure-modes", ModeViewSet, "api-failure-modes")

urlpatterns = [
    *router.urls,
    re_path(f"^{IN_PROJECT}/critical-items/$", CriticalItemViewSet.as_view({"get": "list"})),
    re_path(f"^{IN_PROJECT}/fmea/$", FmeaViewSet.as_view({"get": "retrieve"})),
    *(
        re_path(
            f"^{IN_PROJECT}/fmea/{name.replace('_', '-')}/$", FmeaViewSet.as_view({"get": name})
        )
        for name in ("unforeseen", "without_mode", "unplaced")
    ),
    re_path(f"^{IN_REPORT}/fmea/$", ReportViewSet.as_view({"get": "retrieve", "post": "create"})),
    list_route(MODES),
    list_route(CRITICAL_ITEMS),
]
