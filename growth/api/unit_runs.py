from typing import Any

from django.urls import re_path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from growth.ledger.unit_runs import run_totals, runs_of
from praca.tracing.api import IN_UNIT, UNIT_PARAMETERS, UnitTraceViewSet
from praca.tracing.serializers import PageSerializer


class UnitRunSerializer(serializers.Serializer):
    number = serializers.IntegerField()
    campaign = serializers.CharField(source="campaign.key")
    test_type = serializers.CharField(source="test_type.name")
    date = serializers.DateField()
    outcome = serializers.CharField()
    hours = serializers.FloatField(allow_null=True)
    cycles = serializers.IntegerField(allow_null=True)
    problem = serializers.CharField(allow_null=True)
    void = serializers.BooleanField()


class RunTotalsSerializer(serializers.Serializer):
    runs = serializers.IntegerField()
    passed = serializers.IntegerField()
    failed = serializers.IntegerField()
    no_test = serializers.IntegerField()
    hours = serializers.FloatField(source="total_hours", allow_null=True)
    cycles = serializers.IntegerField(source="total_cycles", allow_null=True)
    runs_without_hours = serializers.IntegerField()
    runs_without_cycles = serializers.IntegerField()


class UnitRunsSerializer(PageSerializer):
    results = UnitRunSerializer(many=True)
    totals = RunTotalsSerializer(help_text="Of all its runs that are not void.")


@extend_schema(parameters=UNIT_PARAMETERS)
class UnitRunViewSet(UnitTraceViewSet):
    @extend_schema(responses=UnitRunsSerializer)
    def runs(self, request: Request, **kwargs: Any) -> Response:
        """A unit's runs in every campaign, newest first, with their totals."""
        unit = self.unit()
        response = self.show_list(runs_of(unit), UnitRunSerializer)
        response.data["totals"] = RunTotalsSerializer(run_totals(unit)).data
        return response


urlpatterns = [
    re_path(f"^{IN_UNIT}/runs/$", UnitRunViewSet.as_view({"get": "runs"}), name="api-unit-runs")
]
