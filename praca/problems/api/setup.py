"""A project's own fields, and its rule for risk ratings."""

from typing import Any

from django.db.models import QuerySet
from rest_framework.request import Request
from rest_framework.response import Response

from praca.problems import services
from praca.problems.models import ExtraField, RiskRule
from praca.problems.services.rules import RULE_KEEPERS
from praca.projects.roles import ADMINS
from praca.projects.viewsets import InProjectRecordViewSet, InProjectViewSet
from praca.web.api.input import RecordSerializer, reason_field


class ExtraFieldSerializer(RecordSerializer):
    class Meta:
        model = ExtraField
        fields = ExtraField.FIXED + ExtraField.FIELDS


class ExtraFieldViewSet(InProjectRecordViewSet):
    serializer_class = ExtraFieldSerializer
    queryset = ExtraField.objects.none()
    lookup_field = "key"
    write_roles = ADMINS

    def get_queryset(self) -> QuerySet[ExtraField]:
        return self.project.extra_fields.all()

    def create(self, request: Request, **kwargs: Any) -> Response:
        return self.show(services.add_extra_field(self.user, self.project, **self.values()), 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        row = self.get_object()
        return self.show(services.edit_extra_field(self.user, row, self.seen, **self.values(row)))


class RiskRuleSerializer(RecordSerializer):
    reason = reason_field()

    class Meta:
        model = RiskRule
        fields = (*RiskRule.FIELDS, "reason")


class RiskRuleViewSet(InProjectViewSet):
    serializer_class = RiskRuleSerializer
    write_roles = RULE_KEEPERS

    def retrieve(self, request: Request, **kwargs: Any) -> Response:
        return Response(RiskRuleSerializer(RiskRule.of(self.project.pk)).data)

    def update_rule(self, request: Request, **kwargs: Any) -> Response:
        services.set_risk_rule(self.user, self.project, **self.values())
        return self.retrieve(request)
