from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import path, re_path
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from praca.projects.models import Unit
from praca.projects.viewsets import IN_PROJECT, InProjectViewSet
from praca.tracing import serializers, units
from praca.tracing.findings import Findings
from praca.tracing.near_matches import near_matches
from praca.tracing.scope import Scope
from praca.tracing.trace import By, Trace
from praca.web.api.viewsets import DIGITS

_PAGING = [OpenApiParameter("page", int), OpenApiParameter("page_size", int)]
UNIT_PARAMETERS = [OpenApiParameter("id", int, "path"), *_PAGING]
IN_UNIT = f"{IN_PROJECT}/units/(?P<pk>{DIGITS})"
_AT_ONCE = 1000


class _Tracing(InProjectViewSet):
    filter_backends = ()
    own_parameters = ("by", "value", "type")

    @property
    def scope(self) -> Scope:
        return Scope(self.user, getattr(self, "project", None))

    def parameters(self, serializer: type[Serializer]) -> dict[str, str]:
        given = serializer(data=self.request.query_params)
        given.is_valid(raise_exception=True)
        return dict(given.validated_data)

    def show_findings(self, found: dict[str, Findings], only: str | None) -> Response:
        """One list, of each type in turn."""
        wanted = {kind: rows for kind, rows in found.items() if only in (None, kind)}
        serializer = serializers.FindingSerializer

        def shown(page: list[tuple[str, int]]) -> Any:
            results = []
            for kind, rows in wanted.items():
                if here := [at for of, at in page if of == kind]:
                    results += [
                        serializers.described(kind, f) for f in rows[here[0] : here[-1] + 1]
                    ]
            return serializer(results, many=True).data

        if self.listing(serializer).asked_in(self.request.query_params):
            described = [
                serializers.described(kind, each)
                for kind, rows in wanted.items()
                for start in range(0, len(rows), _AT_ONCE)
                for each in rows[start : start + _AT_ONCE]
            ]
            response = self.show_list(described, serializer)
        else:  # Only one page need be read.
            places = [(kind, at) for kind, rows in wanted.items() for at in range(len(rows))]
            response = self.show_list(places, serializer, shown)
        response.data["counts"] = {kind: len(rows) for kind, rows in found.items()}
        return response


class TraceViewSet(_Tracing):
    @extend_schema(
        parameters=[serializers.TraceParameters, *_PAGING], responses=serializers.TraceSerializer
    )
    def trace(self, request: Request, **kwargs: Any) -> Response:
        """Every record that a part number, lot, supplier or serial number touches, and why."""
        asked = self.parameters(serializers.TraceParameters)
        by, value = By(asked["by"]), asked["value"]
        trace = Trace(self.scope, by, value)
        found, lots = trace.by_type, [each.record for each in trace.lots[:_AT_ONCE]]
        response = self.show_findings(found, asked.get("type"))
        response.data["lots"] = serializers.TracedLotSerializer(lots, many=True).data
        near = [] if lots or any(found.values()) else near_matches(self.scope, by, value)
        response.data["near"] = serializers.NearSerializer(near, many=True).data
        return response


@extend_schema_view(trace=extend_schema(operation_id="trace_in_all_projects"))
class SiteTraceViewSet(TraceViewSet):
    pass


@extend_schema(parameters=UNIT_PARAMETERS)
class UnitTraceViewSet(_Tracing):
    def unit(self) -> Unit:
        return get_object_or_404(self.scope.units, pk=self.kwargs["pk"])

    @extend_schema(parameters=[serializers.TypeParameter], responses=serializers.FindingsSerializer)
    def records(self, request: Request, **kwargs: Any) -> Response:
        """A unit's reports, minor discrepancies and waivers."""
        found = units.records_of(self.scope, self.unit())
        return self.show_findings(found, self.parameters(serializers.TypeParameter).get("type"))


urlpatterns = [
    path("trace/", SiteTraceViewSet.as_view({"get": "trace"}), name="api-trace"),
    re_path(f"^{IN_PROJECT}/trace/$", TraceViewSet.as_view({"get": "trace"}), name="api-trace"),
    re_path(
        f"^{IN_UNIT}/records/$",
        UnitTraceViewSet.as_view({"get": "records"}),
        name="api-unit-records",
    ),
]
