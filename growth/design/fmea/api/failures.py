"""Reports, set against the FMEA."""

from collections.abc import Iterable
from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from growth.design.fmea import services
from growth.design.fmea.api.serializers import (
    FailureModeSerializer,
    FailureSerializer,
    ReportInFmeaSerializer,
)
from growth.design.fmea.observed import Observed
from growth.design.fmea.summary import summary_of
from praca.problems.selectors import problem_for
from praca.projects.roles import CONTRIBUTORS
from praca.projects.viewsets import InProjectViewSet
from praca.web.api.input import InputSerializer


def show_failures(routes: InProjectViewSet, observed: Observed, ids: Iterable[int]) -> Response:
    """Only the reports of the page are read, unless a filter or an order needs them all."""
    if routes.listing(FailureSerializer).asked_in(routes.request.query_params):
        return routes.show_list(observed.judged(ids), FailureSerializer)
    return routes.show_list(
        ids,
        FailureSerializer,
        lambda page: FailureSerializer(observed.judged(page), many=True).data,
    )


class FmeaViewSet(InProjectViewSet):
    serializer_class = FailureSerializer
    filter_backends = ()

    def _failures(self, which: str) -> Response:
        observed = Observed(self.project.pk)
        return show_failures(self, observed, observed.ids(which))

    @extend_schema(responses=OpenApiTypes.OBJECT)
    def retrieve(self, request: Request, **kwargs: Any) -> Response:
        """Counts, with the first failures not foreseen and critical items not accepted."""
        return Response(summary_of(Observed(self.project.pk)))

    @extend_schema(responses=FailureSerializer(many=True))
    def unforeseen(self, request: Request, **kwargs: Any) -> Response:
        """The failures whose mode the FMEA did not list when they were found."""
        return self._failures("unforeseen")

    @extend_schema(responses=FailureSerializer(many=True))
    def without_mode(self, request: Request, **kwargs: Any) -> Response:
        """The failures that name no mode yet."""
        return self._failures("without-mode")

    @extend_schema(responses=FailureSerializer(many=True))
    def unplaced(self, request: Request, **kwargs: Any) -> Response:
        """The failures whose mode several parts of their item list."""
        return self._failures("unplaced")


class ReportViewSet(InProjectViewSet):
    serializer_class = ReportInFmeaSerializer
    filter_backends = ()
    write_roles = CONTRIBUTORS

    def retrieve(self, request: Request, problem: str, **kwargs: Any) -> Response:
        """Whether its mode was foreseen, and the modes to choose from."""
        report = problem_for(self.user, self.project, problem)
        return Response(ReportInFmeaSerializer(Observed(self.project.pk).judge(report)).data)

    @extend_schema(request=None, responses={201: FailureModeSerializer})
    def create(self, request: Request, problem: str, **kwargs: Any) -> Response:
        """Add its mode to the worksheet of its item."""
        report = problem_for(self.user, self.project, problem)
        self.values(body=InputSerializer)
        mode = services.add_from_report(self.user, report)
        shown = FailureModeSerializer(mode, context=self.get_serializer_context())
        return Response(shown.data, 201, headers={"ETag": f'"{mode.version}"'})
