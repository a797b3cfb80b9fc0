from collections.abc import Callable
from typing import Any

import django_filters as filters
from django.core.exceptions import ValidationError
from django.db.models import Model, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils import timezone
from drf_spectacular.utils import OpenApiExample, extend_schema, extend_schema_view
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from growth import selectors, services
from growth.api import figures, serializers
from growth.calculators.registry import CALCULATORS, InputError
from growth.ledger.events import read_records
from growth.ledger.run_reports import disagreements_of_run
from growth.ledger.tracking import compute_track
from growth.models import Campaign, ChangeRequest, FaultClass, Outcome, Run, TestType
from growth.services.approval import require_may_approve
from growth.services.calculating import calculate_for_request
from growth.services.campaigns import joining_warning
from growth.services.decisions import require_may_decide
from praca.common.orm.related import with_related
from praca.problems.selectors import problem_for
from praca.projects.roles import CONTRIBUTORS
from praca.projects.unit_items import unit_warnings
from praca.projects.viewsets import InProjectReadViewSet, InProjectRecordViewSet, InProjectViewSet
from praca.tracing.scope import Scope
from praca.tracing.units import LONGEST_REFERENCE, units_called
from praca.web.api.input import InputSerializer, ReasonInputSerializer, SignedInputSerializer
from praca.web.api.viewsets import DIGITS
from praca.web.api.warnings import with_warnings

_SHOWN = ("test_types__fault_class", "fault_classes")
_A_PASS = OpenApiExample("A pass", {"date": "2025-03-14", "outcome": "pass"}, request_only=True)


class _Changing(InProjectViewSet):
    write_roles = CONTRIBUTORS

    def saved_or_waiting(
        self, row: Model, change: ChangeRequest | None, status: int = 200
    ) -> Response:
        """202 says that the change waits for S&MA."""
        if change is None:
            return self.show(row, status)
        return Response(serializers.ChangeSerializer(change).data, 202)


def or_waiting(serializer: type[Serializer], status: int = 200, **options: Any) -> Any:
    return extend_schema(
        responses={status: serializer, 202: serializers.ChangeSerializer}, **options
    )


def _warned(response: Response, warning: str | None) -> Response:
    return with_warnings(response, [warning] if warning else [])


class CampaignViewSet(_Changing, InProjectRecordViewSet):
    serializer_class = serializers.CampaignSerializer
    queryset = Campaign.objects.none()
    lookup_field, lookup_url_kwarg = "key__iexact", "campaign"
    versioned = ("partial_update", "approve_inputs", "retire", "reinstate")
    signed = ("approve_inputs",)

    def get_queryset(self) -> QuerySet[Campaign]:
        campaigns = selectors.campaigns_for(self.user)
        return with_related(campaigns.filter(project=self.project), *_SHOWN)

    @extend_schema(request=serializers.NewCampaignInputSerializer)
    def create(self, request: Request, **kwargs: Any) -> Response:
        values = self.values(body=serializers.NewCampaignInputSerializer)
        warning = joining_warning(values.get("parent"))
        made = services.set_up_campaign(self.user, self.project, **values)
        return _warned(self.show(made, 201), warning)

    @or_waiting(serializers.CampaignSerializer)
    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        campaign = self.get_object()
        seen, values = self.seen, self.values(campaign)
        warning = joining_warning(values.get("parent"))
        change = services.edit_campaign(self.user, campaign, seen, **values)
        return _warned(self.saved_or_waiting(campaign, change), None if change else warning)

    @extend_schema(request=SignedInputSerializer)
    @action(["POST"], detail=True, url_path="approve-inputs")
    def approve_inputs(self, request: Request, **kwargs: Any) -> Response:
        """By S&MA, other than one who set an input."""
        campaign = self.get_object()
        require_may_approve(self.user, self.roles, campaign)
        seen, values = self.seen, self.values(body=SignedInputSerializer)
        return self.show(services.approve_inputs(self.user, campaign, seen, **values))

    @or_waiting(serializers.CampaignSerializer, request=ReasonInputSerializer)
    @action(["POST"], detail=True)
    def retire(self, request: Request, **kwargs: Any) -> Response:
        """At once if it has no evidence and no approval; otherwise it waits for S&MA."""
        campaign, seen, values = (
            self.get_object(),
            self.seen,
            self.values(body=ReasonInputSerializer),
        )
        change = services.retire_campaign(self.user, campaign, seen, **values)
        return self.saved_or_waiting(campaign, change)

    @extend_schema(request=ReasonInputSerializer)
    @action(["POST"], detail=True)
    def reinstate(self, request: Request, **kwargs: Any) -> Response:
        campaign, seen, values = (
            self.get_object(),
            self.seen,
            self.values(body=ReasonInputSerializer),
        )
        return self.show(services.reinstate_campaign(self.user, campaign, seen, **values))

    @extend_schema(parameters=[figures.ReliabilityParameters], responses=figures.Reliability)
    @action(detail=True)
    def reliability(self, request: Request, **kwargs: Any) -> Response:
        campaign, asked = self.get_object(), figures.ReliabilityParameters(data=request.GET.dict())
        asked.is_valid(raise_exception=True)
        date, with_points = (asked.validated_data.get(name) for name in ("as_of", "points"))
        if date:
            summary, points = compute_track(read_records(campaign.pk), date)
            summary |= {
                "current": True,
                "failed": False,
                "computed_at": timezone.now(),
                "as_of": date,
            }
        else:
            if with_points:
                campaign = selectors.campaign_for(
                    self.user, self.project, campaign.key, with_points=True
                )
            summary, points = (
                selectors.figures(campaign),
                with_points and selectors.points(campaign),
            )
        return Response(summary | {"points": points} if with_points else summary)

    @extend_schema(
        request=serializers.ReleaseInputSerializer, responses={202: serializers.ChangeSerializer}
    )
    @action(["POST"], detail=True)
    def release(self, request: Request, **kwargs: Any) -> Response:
        """Ask S&MA to take out a report that now belongs elsewhere."""
        campaign, values = self.get_object(), self.values(body=serializers.ReleaseInputSerializer)
        placement = get_object_or_404(campaign.placements, problem=values["problem"])
        change = services.request_release(self.user, placement, values["reason"])
        return self.saved_or_waiting(campaign, change)


class InCampaign(_Changing):
    lookup_value_regex = DIGITS
    campaign: Campaign

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.campaign = selectors.campaign_for(self.user, self.project, kwargs["campaign"])


class PartViewSet(InCampaign, InProjectReadViewSet):
    """The ETag of a test type or a fault class is its campaign's."""

    add: Any
    edit: Any

    def get_queryset(self) -> Any:
        rows: Any = self.queryset
        return rows.model.objects.filter(campaign=self.campaign).select_related("campaign")

    def version_of(self, row: Any) -> int:
        return int(row.campaign.version)

    def create(self, request: Request, **kwargs: Any) -> Response:
        added = self.add(self.user, self.campaign, **self.values())
        waiting = added if isinstance(added, ChangeRequest) else None
        return self.saved_or_waiting(added, waiting, 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        row = self.get_object()
        return self.saved_or_waiting(row, self.edit(self.user, row, self.seen, **self.values(row)))


def parts_schema(serializer: type[Serializer]) -> Any:
    return extend_schema_view(
        create=or_waiting(serializer, 201), partial_update=or_waiting(serializer)
    )


@parts_schema(serializers.TestTypeSerializer)
class TestTypeViewSet(PartViewSet):
    serializer_class = serializers.TestTypeSerializer
    queryset = TestType.objects.none()
    add, edit = staticmethod(services.add_test_type), staticmethod(services.edit_test_type)


@parts_schema(serializers.FaultClassSerializer)
class FaultClassViewSet(PartViewSet):
    serializer_class = serializers.FaultClassSerializer
    queryset = FaultClass.objects.none()
    add, edit = staticmethod(services.add_fault_class), staticmethod(services.edit_fault_class)


class RunFilter(filters.FilterSet):
    outcome = filters.ChoiceFilter(choices=Outcome.choices)
    void = filters.BooleanFilter()
    date_from = filters.DateFilter("date", "gte")
    date_to = filters.DateFilter("date", "lte")
    unit = filters.CharFilter(
        method="of_unit", label="Serial number, or ITEM/serial", max_length=LONGEST_REFERENCE
    )

    def of_unit(self, runs: QuerySet[Run], name: str, reference: str) -> QuerySet[Run]:
        scope = Scope(self.request.user, self.request.project)
        return runs.filter(unit__in=units_called(scope, reference))


def _disagreements(run: Run | None) -> list[str]:
    """Between the run as it now stands and the reports that it opened."""
    return list(map(str, disagreements_of_run(Run.objects.get(pk=run.pk)))) if run else []


def _runs(view: InProjectViewSet) -> QuerySet[Run]:
    runs = Run.objects.visible_to(view.user).filter(project=view.project)
    return runs.select_related("campaign", "test_type", "problem", "unit__item", "logged_by")


@extend_schema_view(
    list=extend_schema(operation_id="runs_in_project"),
    retrieve=extend_schema(operation_id="run_in_project"),
)
class ProjectRunViewSet(InProjectReadViewSet):
    """The runs of every campaign. Reports name a run by its number alone."""

    serializer_class = serializers.RunSerializer
    filterset_class = RunFilter
    queryset = Run.objects.none()
    lookup_field, lookup_value_regex = "number", DIGITS

    def get_queryset(self) -> QuerySet[Run]:
        return _runs(self)


class RunViewSet(InCampaign, InProjectRecordViewSet):
    serializer_class = serializers.RunSerializer
    filterset_class = RunFilter
    queryset = Run.objects.none()
    lookup_field = "number"
    open_to_reporters = ("create",)
    versioned = ("partial_update", "void")

    def get_queryset(self) -> QuerySet[Run]:
        # The project's, so that a run can still be shown once a correction has moved it.
        return _runs(self)

    def filter_queryset(self, queryset: Any) -> Any:
        return super().filter_queryset(queryset.filter(campaign=self.campaign))

    @extend_schema(examples=[_A_PASS])
    def create(self, request: Request, **kwargs: Any) -> Response:
        """Log a run. A failed one opens its report, unless `problem` names one."""
        values = self.values()
        if values.pop("campaign", self.campaign) != self.campaign:
            raise ValidationError({"campaign": "This is not the campaign in the address."})
        run = services.log_run(self.user, self.campaign, **values)
        return with_warnings(self.show(run, 201), unit_warnings(run.unit, self.campaign.item))

    @or_waiting(serializers.RunSerializer)
    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        """Correct a run. Anything but its unit, hours, cycles and notes needs a `reason`."""
        run = self.get_object()
        seen, values = self.seen, self.values(run)
        values.pop("campaign", None)  # The test type carries it.
        change = services.correct_run(self.user, run, seen, **values)
        campaign = values.get("test_type", run.test_type).campaign
        warnings = unit_warnings(values.get("unit", run.unit), campaign.item)
        return with_warnings(self.saved_or_waiting(run, change), warnings + _disagreements(run))

    @or_waiting(serializers.RunSerializer, request=ReasonInputSerializer)
    @action(["POST"], detail=True)
    def void(self, request: Request, **kwargs: Any) -> Response:
        run = self.get_object()
        change = services.void_run(
            self.user, run, self.seen, **self.values(body=ReasonInputSerializer)
        )
        return self.saved_or_waiting(run, change)


class ChangeViewSet(InProjectRecordViewSet):
    """Changes that could raise a figure, and so wait for S&MA's signature."""

    serializer_class = serializers.ChangeSerializer
    filterset_fields = ("decision",)
    queryset = ChangeRequest.objects.none()
    lookup_value_regex = DIGITS
    signed = ("approve",)

    def get_queryset(self) -> QuerySet[ChangeRequest]:
        changes = ChangeRequest.objects.visible_to(self.user).filter(project=self.project)
        return changes.select_related("campaign", "requested_by")

    def _decide(self, service: Callable[..., ChangeRequest], body: type[Serializer]) -> Response:
        change = self.get_object()
        require_may_decide(self.action, self.user, self.roles, change)
        return self.show(service(self.user, change, **self.values(body=body)))

    @extend_schema(request=SignedInputSerializer)
    @action(["POST"], detail=True)
    def approve(self, request: Request, **kwargs: Any) -> Response:
        response = self._decide(services.approve_change, SignedInputSerializer)
        return with_warnings(response, _disagreements(self.get_object().run))

    @extend_schema(request=ReasonInputSerializer)
    @action(["POST"], detail=True)
    def decline(self, request: Request, **kwargs: Any) -> Response:
        return self._decide(services.decline_change, ReasonInputSerializer)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def withdraw(self, request: Request, **kwargs: Any) -> Response:
        return self._decide(services.withdraw_change, InputSerializer)


class CostViewSet(InProjectViewSet):
    serializer_class = figures.Cost
    filter_backends = ()

    def list(self, request: Request, problem: str, **kwargs: Any) -> Response:
        """What a report costs in each campaign that it counts in."""
        costs = [
            {
                "campaign": cost["campaign"].key,
                "current": cost["figures"]["current"],
                "reliability": cost["figures"]["reliability"],
                "severity": cost["severity"].as_json(),
                "open_fault": cost["open_fault"],
                "points": cost["points"],
            }
            for cost in selectors.costs_of(self.user, problem_for(self.user, self.project, problem))
        ]
        return self.show_list(costs, figures.Cost, shown=list)


_OBJECT_OR_LIST = {"oneOf": [{"type": "object"}, {"type": "array", "items": {"type": "object"}}]}


class CalculatorViewSet(InProjectViewSet):
    harmless = ("calculate",)

    @extend_schema(request={"application/json": _OBJECT_OR_LIST}, responses={200: _OBJECT_OR_LIST})
    def calculate(self, request: Request, name: str) -> Response:
        """As `praca calc`: an object or a list of them in, the same shape out."""
        if name not in CALCULATORS:
            raise Http404
        try:
            return Response(calculate_for_request(name, request.data))
        except InputError as error:
            raise ValidationError({error.field: f"This {error.message}."}) from error
