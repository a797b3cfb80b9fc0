from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from growth import selectors, services
from growth.api.serializers import CampaignKey, ChangeSerializer
from growth.models import Factor, Grading
from growth.services.grading import FACTOR_KEEPERS, Target
from praca.accounts.api.fields import UsernameField
from praca.problems.api.serializers import ProblemNumber
from praca.projects.roles import CONTRIBUTORS
from praca.projects.viewsets import InProjectReadViewSet, InProjectRecordViewSet
from praca.web.api.input import InputSerializer, RecordSerializer, reason_field
from praca.web.api.viewsets import DIGITS


class FactorSerializer(RecordSerializer):
    class Meta:
        model = Factor
        fields = ("id", "subject", *Factor.FIELDS)


class FactorViewSet(InProjectRecordViewSet):
    serializer_class = FactorSerializer
    queryset = Factor.objects.none()
    lookup_value_regex = DIGITS
    write_roles = FACTOR_KEEPERS

    def get_queryset(self) -> QuerySet[Factor]:
        return self.project.factors.all()

    def create(self, request: Request, **kwargs: Any) -> Response:
        return self.show(services.add_factor(self.user, self.project, **self.values()), 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        row = self.get_object()
        return self.show(services.edit_factor(self.user, row, self.seen, **self.values(row)))

    @extend_schema(request=None, responses={201: FactorSerializer(many=True)})
    @action(["POST"], detail=False, pagination_class=None, filter_backends=[])
    def starter(self, request: Request, **kwargs: Any) -> Response:
        """Add the starter scales, which are a starting point and not data."""
        self.values(body=InputSerializer)
        added = services.add_starter_factors(self.user, self.project)
        return Response(FactorSerializer(added, many=True).data, 201)


class GradingSerializer(RecordSerializer):
    campaign = CampaignKey(allow_null=True)
    problem = ProblemNumber(allow_null=True)
    test_type = serializers.CharField(source="test_type.name", allow_null=True)
    fault_class = serializers.CharField(source="fault_class.name", allow_null=True)
    grades = serializers.JSONField(help_text="Empty for a prior taken from experience.")
    graded_by = UsernameField()
    in_use = serializers.BooleanField()

    class Meta:
        model = Grading
        fields = (
            "id",
            "subject",
            "campaign",
            "fault_class",
            "test_type",
            "problem",
            "grades",
            "result",
            "rationale",
            "graded_by",
            "date",
            "in_use",
        )


class GradingMade(GradingSerializer):
    change = ChangeSerializer(allow_null=True, help_text="The request in which it waits, if any.")

    class Meta(GradingSerializer.Meta):
        fields = (*GradingSerializer.Meta.fields, "change")  # type: ignore[assignment]


class GradingInputSerializer(InputSerializer):
    campaign = CampaignKey(required=False, help_text="Alone, it means the campaign's prior.")
    test_type = serializers.CharField(required=False, help_text="With `campaign`.")
    fault_class = serializers.CharField(required=False, help_text="With `campaign`.")
    problem = ProblemNumber(required=False, help_text="For the effectiveness of its fix.")
    grades = serializers.DictField(child=serializers.CharField(), help_text="By factor.")
    rationale = reason_field()


class GradingViewSet(InProjectReadViewSet):
    serializer_class = GradingSerializer
    queryset = Grading.objects.none()
    lookup_value_regex = DIGITS
    write_roles = CONTRIBUTORS
    versioned = ("create",)

    def get_queryset(self) -> Any:
        return selectors.gradings_of(self.project)

    @extend_schema(request=GradingInputSerializer, responses={201: GradingMade, 202: GradingMade})
    def create(self, request: Request, **kwargs: Any) -> Response:
        """Grade an input and use the result. If-Match is the campaign's or the report's ETag."""
        values = self.values(body=GradingInputSerializer)
        judged = {name: values.pop(name) for name in ("grades", "rationale")}
        made, change = services.grade(self.user, _target(values), self.seen, **judged)
        stored = self.get_queryset().get(pk=made.pk)
        stored.change = change
        return Response(GradingMade(stored).data, 202 if change else 201)


def _target(named: dict[str, Any]) -> Target:
    target: Target | None = None
    match sorted(named):
        case ["campaign" | "problem" as name]:
            target = named[name]
        case ["campaign", "test_type" | "fault_class" as name]:
            campaign = named["campaign"]
            parts = campaign.test_types if name == "test_type" else campaign.fault_classes
            if (target := parts.filter(name__iexact=named[name]).first()) is None:
                raise ValidationError({name: f"{campaign.key} has none of that name."})
    if target is None:
        raise ValidationError("Name a problem; or a campaign, and perhaps its test type or class.")
    return target
