"""Actions of every type. The ETag of each is its report's or, with none, its meeting's."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from praca.problems.api import serializers
from praca.problems.api.rows import UnderReportViewSet
from praca.problems.choices import ActionType
from praca.problems.models import CorrectiveAction
from praca.problems.permissions import ReportPermissions
from praca.problems.services import actions as services
from praca.projects.roles import CONTRIBUTORS
from praca.projects.viewsets import InProjectReadViewSet
from praca.web.api.input import ReasonInputSerializer
from praca.web.api.viewsets import DIGITS


class BaseActionViewSet(InProjectReadViewSet):
    lookup_value_regex = DIGITS
    write_roles = CONTRIBUTORS
    open_to_reporters = ("complete",)
    versioned: tuple[str, ...] = ("partial_update", "strike", "complete", "reschedule")

    def version_of(self, row: Any) -> int:
        return int(row.subject.version)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        row = self.get_object()
        return self.show(services.edit_action(self.user, row, self.seen, **self.values(row)))

    def _take(self, service: Any, body: Any) -> Response:
        row, seen = self.get_object(), self.seen
        return self.show(service(self.user, row, seen, **self.values(body=body)))

    @extend_schema(request=ReasonInputSerializer)
    @action(["POST"], detail=True)
    def strike(self, request: Request, **kwargs: Any) -> Response:
        """Strike the row out. It stays, marked `removed`."""
        return self._take(services.strike_action, ReasonInputSerializer)

    @extend_schema(request=serializers.CompletionInputSerializer)
    @action(["POST"], detail=True)
    def complete(self, request: Request, **kwargs: Any) -> Response:
        """Mark it done; a null date marks it not done."""
        return self._take(services.complete_any_action, serializers.CompletionInputSerializer)

    @extend_schema(request=serializers.RescheduleInputSerializer)
    @action(["POST"], detail=True)
    def reschedule(self, request: Request, **kwargs: Any) -> Response:
        """Give it another due date, owner or team. No signature is broken."""
        return self._take(services.reschedule_action, serializers.RescheduleInputSerializer)


class ActionViewSet(BaseActionViewSet, UnderReportViewSet):
    model, serializer_class = CorrectiveAction, serializers.ActionSerializer
    versioned = ("create", *BaseActionViewSet.versioned)

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return CorrectiveAction.objects.none()
        actions = CorrectiveAction.every_type.filter(problem=self.problem)
        return actions.select_related("problem", "owner", "team")

    @extend_schema(request=serializers.NewActionSerializer)
    def create(self, request: Request, **kwargs: Any) -> Response:
        """Add an action. It is corrective, and part of section E, unless `type` says otherwise."""
        asked = request.data.get("type") if isinstance(request.data, dict) else None
        if asked in (None, ActionType.CORRECTIVE):
            ReportPermissions(self.problem, self.user, self.roles).require_role("edit_analysis")
        seen, values = self.seen, self.values(body=serializers.NewActionSerializer)
        return self.show(services.add_action(self.user, self.problem, seen, **values), 201)
