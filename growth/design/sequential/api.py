from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from growth.api.routes import InCampaign
from growth.api.urls import IN_CAMPAIGN
from growth.design.sequential import services
from growth.design.sequential.models import SequentialTest
from growth.design.sequential.progress import progress
from growth.ledger.records import read_records
from praca.projects.roles import CONTRIBUTORS
from praca.projects.viewsets import InProjectRecordViewSet
from praca.web.api.input import RecordSerializer, reason_field


class SequentialTestSerializer(RecordSerializer):
    reason = reason_field(required=False)

    class Meta:
        model = SequentialTest
        fields = ("id", *SequentialTest.FIELDS, "changed_under_way", "reason")
        read_only_fields = ("changed_under_way",)


class SequentialProgress(serializers.Serializer):
    decision = serializers.CharField(allow_null=True, help_text="accept, reject or continue.")
    decided_in = serializers.DictField(allow_null=True, help_text="`run`, `date` and `failed`.")
    decision_with_excluded = serializers.CharField(allow_null=True)
    decision_as_entered = serializers.CharField(
        allow_null=True, help_text="With the runs in the order in which they were logged."
    )
    corrected_runs = serializers.ListField(child=serializers.IntegerField())
    cautions = serializers.ListField(child=serializers.CharField())
    runs = serializers.IntegerField()
    runs_before_the_plan = serializers.IntegerField()
    left_out = serializers.DictField(child=serializers.IntegerField())
    calculator = serializers.CharField()
    input = serializers.DictField(allow_null=True)
    answer = serializers.DictField(allow_null=True)
    missing = serializers.CharField(allow_null=True, help_text="Why there is no answer.")


class SequentialTestViewSet(InCampaign, InProjectRecordViewSet):
    serializer_class = SequentialTestSerializer
    queryset = SequentialTest.objects.none()
    write_roles = CONTRIBUTORS

    def get_queryset(self) -> QuerySet[SequentialTest]:
        return self.campaign.sequential_tests.all()

    def create(self, request: Request, **kwargs: Any) -> Response:
        return self.show(services.plan_test(self.user, self.campaign, **self.values()), 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        """Once it has a run, a change to more than its name or notes needs a `reason`."""
        row = self.get_object()
        return self.show(services.edit_test(self.user, row, self.seen, **self.values(row)))

    @extend_schema(responses=SequentialProgress)
    @action(detail=True)
    def decision(self, request: Request, **kwargs: Any) -> Response:
        """Accept, reject or continue, from the runs as they now stand."""
        return Response(progress(self.get_object(), read_records(self.campaign.pk)))


router = SimpleRouter()
router.register(f"{IN_CAMPAIGN}/sequential-tests", SequentialTestViewSet, "api-sequential-tests")

urlpatterns = router.urls
