from typing import Any

from django.http import HttpResponse
from django.urls import re_path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request

from praca.attachments.negotiation import FileOrJSON
from praca.printing.report import printed_report
from praca.projects.viewsets import IN_REPORT, InProjectViewSet


class PrintViewSet(InProjectViewSet):
    content_negotiation_class = FileOrJSON

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    def retrieve(self, request: Request, **kwargs: Any) -> HttpResponse:
        """The report as a PDF/A form."""
        return printed_report(self.user, self.project, kwargs["problem"])


urlpatterns = [
    re_path(
        f"^{IN_REPORT}/pdf/$", PrintViewSet.as_view({"get": "retrieve"}), name="api-problem-pdf"
    )
]
