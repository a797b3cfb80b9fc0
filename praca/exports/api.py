from typing import Any

from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, re_path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request

from praca.attachments.negotiation import FileOrJSON
from praca.exchange.writing import XLSX_TYPE
from praca.exports.hardware import as_built_selection
from praca.exports.listing import Listing, Selection
from praca.exports.lists import IN_A_PROJECT
from praca.exports.reports import REPORTS
from praca.exports.responses import EXTENSION, ZIP_TYPE, list_file, project_file
from praca.hardware.as_built_api import AsOfParameter, day_asked
from praca.projects.viewsets import IN_PROJECT, InProjectViewSet
from praca.web.api.viewsets import DIGITS


def list_route(listing: Listing, under: str = IN_PROJECT) -> URLPattern:
    """A class for each list, so that the schema shows each one's filters."""
    name = listing.name if under else f"all_{listing.name}"

    class ListViewSet(InProjectViewSet):
        content_negotiation_class = FileOrJSON
        filterset_class = listing.filterset
        queryset = listing.model.objects.none()

        @extend_schema(
            operation_id=f"export_{name}",
            description=f"{listing.title}: the whole filtered list as a file.",
            tags=["export"],
            filters=bool(listing.filterset),
            parameters=[OpenApiParameter("extension", str, "path", enum=["csv", "xlsx"])],
            responses={(200, kind): OpenApiTypes.BINARY for kind in ("text/csv", XLSX_TYPE)},
        )
        def retrieve(self, request: Request, extension: str, **address: str) -> HttpResponseBase:
            address.pop("project", None)
            return list_file(Selection(listing, request, **address), extension)

    pattern = rf"{under}/export/{listing.name}\.{EXTENSION}".lstrip("/")
    view = ListViewSet.as_view({"get": "retrieve"})
    return re_path(f"^{pattern}$", view, name=f"api-export-{name}")


class ArchiveViewSet(InProjectViewSet):
    content_negotiation_class = FileOrJSON

    @extend_schema(operation_id="export_project", responses={(200, ZIP_TYPE): OpenApiTypes.BINARY})
    def retrieve(self, request: Request, **kwargs: Any) -> HttpResponseBase:
        """The whole project, with its journal and files. For its administrators and S&MA."""
        return project_file(self.user, self.project)


class AsBuiltFileViewSet(InProjectViewSet):
    content_negotiation_class = FileOrJSON

    @extend_schema(
        operation_id="export_as_built",
        tags=["export"],
        parameters=[
            AsOfParameter,
            OpenApiParameter("id", int, "path"),
            OpenApiParameter("extension", str, "path", enum=["csv", "xlsx"]),
        ],
        responses={(200, kind): OpenApiTypes.BINARY for kind in ("text/csv", XLSX_TYPE)},
    )
    def retrieve(self, request: Request, pk: str, extension: str, **_: str) -> HttpResponseBase:
        """All that a unit holds, as a file."""
        unit = get_object_or_404(self.project.units, pk=pk)
        return list_file(as_built_selection(unit, day_asked(request)), extension)


urlpatterns = [
    re_path(
        rf"^{IN_PROJECT}/units/(?P<pk>{DIGITS})/as-built\.{EXTENSION}$",
        AsBuiltFileViewSet.as_view({"get": "retrieve"}),
        name="api-export-as-built",
    ),
    list_route(REPORTS, under=""),
    *map(list_route, IN_A_PROJECT),
    re_path(
        rf"^{IN_PROJECT}/export/project\.zip$",
        ArchiveViewSet.as_view({"get": "retrieve"}),
        name="api-export-project",
    ),
]
