from django.urls import re_path
from rest_framework.routers import SimpleRouter

from praca.exports.responses import EXTENSION
from praca.projects.viewsets import IN_PROJECT, IN_REPORT
from praca.suppliers.api import evidence, requests, suppliers

router = SimpleRouter()
for prefix, viewset, name in (
    (f"{IN_PROJECT}/suppliers", suppliers.SupplierViewSet, "suppliers"),
    (f"{IN_PROJECT}/supplier-requests", requests.RequestViewSet, "supplier-requests"),
    (f"{IN_PROJECT}/supplier-files", evidence.EvidenceViewSet, "supplier-files"),
    (f"{IN_REPORT}/supplier-requests", requests.GuestRequestViewSet, "guest-requests"),
    (f"{IN_REPORT}/supplier-files", evidence.GuestEvidenceViewSet, "guest-supplier-files"),
):
    router.register(prefix, viewset, f"api-{name}")

urlpatterns = [
    re_path(
        rf"^{IN_PROJECT}/supplier-spellings/$",
        suppliers.SpellingViewSet.as_view({"get": "list"}),
        name="api-supplier-spellings",
    ),
    re_path(
        rf"^{IN_PROJECT}/supplier-scorecard/$",
        suppliers.ScorecardViewSet.as_view({"get": "retrieve"}),
        name="api-supplier-scorecard",
    ),
    re_path(
        rf"^{IN_PROJECT}/supplier-scorecard\.{EXTENSION}$",
        suppliers.ScorecardFileViewSet.as_view({"get": "retrieve"}),
        name="api-supplier-scorecard-file",
    ),
    *router.urls,
]
