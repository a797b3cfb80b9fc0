from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from growth.design.fmea import services
from growth.design.fmea.api.failures import show_failures
from growth.design.fmea.api.serializers import (
    AcceptCriticalItemInputSerializer,
    FailureModeSerializer,
    FailureSerializer,
    SightingSerializer,
)
from growth.design.fmea.exporting import ModeFilter
from growth.design.fmea.models import FailureMode
from growth.design.fmea.observed import Observed
from growth.design.fmea.selectors import modes_for, sighting_rows
from praca.projects.roles import CONTRIBUTORS
from praca.projects.viewsets import InProjectReadViewSet, InProjectRecordViewSet
from praca.web.api.input import ReasonInputSerializer
from praca.web.api.viewsets import DIGITS


class ModeViewSet(InProjectRecordViewSet):
    serializer_class = FailureModeSerializer
    queryset = FailureMode.objects.none()
    filterset_class = ModeFilter
    lookup_value_regex = DIGITS
    write_roles = CONTRIBUTORS
    versioned = ("partial_update", "retire", "restore", "accept", "withdraw_acceptance")
    signed = ("accept",)

    def get_queryset(self) -> QuerySet[FailureMode]:
        return modes_for(self.user, self.project)

    def create(self, request: Request, **kwargs: Any) -> Response:
        return self.show(services.add_mode(self.user, self.project, **self.values()), 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        """Any change ends S&MA's acceptance. Lowering the criticality needs a `reason`."""
        row = self.get_object()
        return self.show(services.edit_mode(self.user, row, self.seen, **self.values(row)))

    def _step(
        self, service: Callable[..., FailureMode], body: type[Serializer] = ReasonInputSerializer
    ) -> Response:
        row = self.get_object()
        return self.show(service(self.user, row, self.seen, **self.values(body=body)))

    @extend_schema(request=ReasonInputSerializer)
    @action(detail=True, methods=["post"])
    def retire(self, request: Request, **kwargs: Any) -> Response:
        return self._step(services.retire_mode)

    @extend_schema(request=ReasonInputSerializer)
    @action(detail=True, methods=["post"])
    def restore(self, request: Request, **kwargs: Any) -> Response:
        return self._step(services.restore_mode)

    @extend_schema(request=AcceptCriticalItemInputSerializer)
    @action(detail=True, methods=["post"])
    def accept(self, request: Request, **kwargs: Any) -> Response:
        """S&MA signs for a critical item's retention rationale."""
        return self._step(services.accept, AcceptCriticalItemInputSerializer)

    @extend_schema(request=ReasonInputSerializer)
    @action(detail=True, methods=["post"], url_path="withdraw-acceptance")
    def withdraw_acceptance(self, request: Request, **kwargs: Any) -> Response:
        """By S&MA."""
        return self._step(services.withdraw_acceptance)

    @extend_schema(responses=FailureSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def reports(self, request: Request, **kwargs: Any) -> Response:
        """The reports counted against it, newest first."""
        observed = Observed(self.project.pk)
        ids = observed.reports_of(self.get_object().pk).values_list("pk", flat=True)
        return show_failures(self, observed, ids)

    @extend_schema(responses=SightingSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def sightings(self, request: Request, **kwargs: Any) -> Response:
        """Each failure counted against it, newest first. A report can have several."""
        rows = sighting_rows(Observed(self.project.pk), self.get_object().pk)
        return self.show_list(rows, SightingSerializer)


class CriticalItemViewSet(InProjectReadViewSet):
    """The modes of criticality 1 to 2R, the worst first."""

    serializer_class = FailureModeSerializer
    queryset = FailureMode.objects.none()
    filterset_class = ModeFilter

    def get_queryset(self) -> QuerySet[FailureMode]:
        return modes_for(self.user, self.project).critical()
