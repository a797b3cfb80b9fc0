from typing import Any

from django.http import HttpResponse
from django.urls import re_path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request

from praca.attachments.negotiation import FileOrJSON
from praca.eight_d.printing import printed_8d
from praca.projects.viewsets import IN_REPORT, InProjectViewSet


class EightDViewSet(InProjectViewSet):
    content_negotiation_class = FileOrJSON

    @extend_schema(
        operation_id="problems_8d", responses={(200, "application/pdf"): OpenApiTypes.BINARY}
    )
    def retrieve(self, request: Request, **kwargs: Any) -> HttpResponse:
        """The report in the eight disciplines, as a PDF/A."""
        return printed_8d(self.user, self.project, kwargs["problem"])


urlpatterns = [
    re_path(rf"^{IN_REPORT}/8d\.pdf$", EightDViewSet.as_view({"get": "retrieve"}), name="api-8d")
]
