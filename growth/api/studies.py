"""What is worked out from a campaign's records, beside its track."""

from collections import Counter
from typing import Any

from django.core.exceptions import ValidationError
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from growth import selectors
from growth.api import figures
from growth.api.routes import InCampaign
from growth.calculators.registry import CALCULATORS
from growth.ledger.evaluation import Evaluation
from growth.ledger.events import read_records
from growth.ledger.fix_record import fix_record
from growth.methods.planning import MOST_TESTS
from growth.models import TestType
from growth.studies import outlook
from growth.studies.strategy import ASSUMES, strategy_input
from praca.common.errors import Refused
from praca.projects.roles import Role
from praca.projects.viewsets import InProjectViewSet
from praca.web.api.input import EstimateJSONField, InputSerializer
from praca.web.api.warnings import with_warnings

MOST_SUPPOSED = 200


class SupposedFix(InputSerializer):
    problem = serializers.CharField(max_length=100)
    effectiveness = EstimateJSONField(required=False, help_text="The report's claim by default.")


class SupposedPasses(InputSerializer):
    test_type = serializers.CharField(required=False, help_text="The campaign's first by default.")
    count = serializers.IntegerField(min_value=0, max_value=MOST_TESTS)


class SupposedFailure(InputSerializer):
    severity = EstimateJSONField()


def _several(body: Any) -> Any:
    return body(many=True, default=list, max_length=MOST_SUPPOSED)


class WhatIfInputSerializer(InputSerializer):
    failures = _several(SupposedFailure)
    fixes = _several(SupposedFix)
    passes = _several(SupposedPasses)


class StudyViewSet(InCampaign):
    write_roles = frozenset(Role)  # Its POST writes nothing.
    harmless = ("what_if",)

    @extend_schema(responses=figures.Analysis)
    def analysis(self, request: Request, **kwargs: Any) -> Response:
        """Uncertainty, the classical methods, the forecast and the plan."""
        results, summary = selectors.studies(self.campaign), selectors.figures(self.campaign)
        results["current"] &= summary["current"]
        return Response(results | {"fault_ranking": outlook.ranked_faults(summary)})

    @extend_schema(request=WhatIfInputSerializer, responses=figures.WhatIf)
    def what_if(self, request: Request, **kwargs: Any) -> Response:
        """The figure after new faults, then fixes, then passes. Nothing is saved."""
        values = self.values(body=WhatIfInputSerializer)
        passes: dict[Any, int] = {}
        for each in values["passes"]:
            test_type = self._test_type(each.get("test_type"))
            passes[test_type] = passes.get(test_type, 0) + each["count"]
        answer = outlook.what_if(
            Evaluation(read_records(self.campaign.pk)),
            failures=[each["severity"] for each in values["failures"]],
            fixes={each["problem"]: each.get("effectiveness") for each in values["fixes"]},
            passes=passes,
        )
        named = Counter(each["problem"] for each in values["fixes"])
        warnings = [
            f"{number} is in `fixes` more than once. Only the last was used."
            for number, count in named.items()
            if count > 1
        ]
        return with_warnings(Response(answer), warnings)

    @extend_schema(responses=figures.Strategy)
    def strategy(self, request: Request, **kwargs: Any) -> Response:
        """A calculator's input for choosing between subsystem and system tests. Add the costs."""
        found = Evaluation(read_records(self.campaign.pk))
        if found.own_runs or not found.records.subsystems:
            raise Refused("Only a system that has subsystems, and no run yet, has this choice.")
        given = strategy_input(found)
        return Response({"calculator": "cheapest-strategy", "input": given, "assumes": ASSUMES})

    def _test_type(self, name: str | None) -> TestType:
        try:
            return selectors.find_test_type(
                self.campaign, name or self.campaign.default_test_type.name
            )
        except ValidationError as error:
            raise ValidationError({"passes": error.messages}) from error


class FixRecordViewSet(InProjectViewSet):
    @extend_schema(responses={200: {"type": "object"}})
    def retrieve(self, request: Request, **kwargs: Any) -> Response:
        """How often verified fixes held: `overall`, `by_claim`, and those that `did_not_hold`."""
        return Response(fix_record(self.project))


class CalculatorSerializer(serializers.Serializer):
    name = serializers.CharField()
    title = serializers.CharField()
    summary = serializers.CharField()
    method = serializers.CharField()
    example = serializers.DictField()


class CalculatorListViewSet(InProjectViewSet):
    serializer_class = CalculatorSerializer
    filter_backends = ()

    def list(self, request: Request) -> Response:
        return self.show_list(list(CALCULATORS.values()), CalculatorSerializer)
