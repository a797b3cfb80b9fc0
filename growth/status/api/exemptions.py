from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from growth.status.models import Exemption
from growth.status.services.exemptions import exempt, withdraw_exemption
from praca.problems.api.serializers import ProblemNumber
from praca.projects.api_fields import UnitSerialField
from praca.projects.roles import SIGNERS
from praca.projects.viewsets import InProjectRecordViewSet
from praca.web.api.input import ReasonInputSerializer, RecordSerializer, SignedInputSerializer
from praca.web.api.viewsets import DIGITS


class ExemptionSerializer(SignedInputSerializer, RecordSerializer):
    problem = ProblemNumber()
    unit = UnitSerialField()
    current = serializers.BooleanField(
        source="is_current",
        read_only=True,
        help_text="False once withdrawn, or the report changed.",
    )

    class Meta:
        model = Exemption
        fields = ("id", "problem", "unit", "reason", "withdrawn", "current", "password")
        read_only_fields = ("withdrawn",)


class ExemptionViewSet(InProjectRecordViewSet):
    serializer_class = ExemptionSerializer
    queryset = Exemption.objects.none()
    lookup_value_regex = DIGITS
    write_roles = SIGNERS
    versioned = signed = ("create",)

    def get_queryset(self) -> QuerySet[Exemption]:
        return self.project.exemptions.select_related("problem__project", "unit__item")

    def create(self, request: Request, **kwargs: Any) -> Response:
        """S&MA signs that a report does not apply to a vehicle. If-Match is the report's ETag."""
        return self.show(exempt(self.user, version=self.seen, **self.values()), 201)

    @extend_schema(request=ReasonInputSerializer)
    @action(["POST"], detail=True)
    def withdraw(self, request: Request, **kwargs: Any) -> Response:
        row, values = self.get_object(), self.values(body=ReasonInputSerializer)
        return self.show(withdraw_exemption(self.user, row, **values))
