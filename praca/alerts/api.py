from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from praca.alerts import services
from praca.alerts.exports import ALERTS, AlertFilter
from praca.alerts.match_rows import described, in_order
from praca.alerts.models import Alert, AlertResponse, Outcome
from praca.alerts.printing import printed_alert
from praca.alerts.selectors import alerts_of
from praca.alerts.standing import Standing, standing_of, standings
from praca.attachments.negotiation import FileOrJSON
from praca.exports.api import list_route
from praca.problems.api.serializers import ProblemNumber
from praca.projects.access import require_role
from praca.projects.models import Project
from praca.projects.roles import ASSURANCE, CONTRIBUTORS
from praca.projects.viewsets import IN_PROJECT, InProjectRecordViewSet
from praca.web.api.input import (
    NamedRecordField,
    RecordSerializer,
    SignedInputSerializer,
    reason_field,
)
from praca.web.api.output import WithSignatures
from praca.web.api.viewsets import DIGITS


class ProjectKeyField(NamedRecordField):
    def find(self, project: Project, name: str) -> Project | None:
        projects = Project.objects.visible_to(self.context["view"].user)
        return projects.filter(key__iexact=name).first()


class AlertResponseSerializer(serializers.ModelSerializer):
    outcome = serializers.CharField()
    problem = ProblemNumber(allow_null=True)

    class Meta:
        model = AlertResponse
        fields = ("outcome", "rationale", "problem")


class AlertSerializer(WithSignatures, RecordSerializer):
    also_to = serializers.ListField(
        child=ProjectKeyField(),
        write_only=True,
        required=False,
        max_length=200,
        help_text="The keys of other projects that get it too.",
    )
    reason = reason_field(required=False)
    state = serializers.SerializerMethodField(help_text="unanswered, reopened or answered.")
    definite = serializers.SerializerMethodField(help_text="How many definite matches it has.")
    possible = serializers.SerializerMethodField(help_text="How many possible matches it has.")
    fingerprint = serializers.SerializerMethodField(help_text="Of today's matches.")
    response = serializers.SerializerMethodField()

    class Meta:
        model = Alert
        fields = (
            *("id", *Alert.FIELDS, "also_to", "reason", "state", "definite", "possible"),
            *("fingerprint", "response", "signatures"),
        )

    def _standing(self, alert: Alert) -> Standing:
        """A whole page is matched at once."""
        known: dict[int, Standing] = self.__dict__.setdefault("_standings", {})
        if alert.pk not in known:
            page = self.parent.instance if self.parent else None
            known |= {each.alert.pk: each for each in standings(page or [alert])}
        return known.get(alert.pk) or standing_of(alert)

    def get_state(self, alert: Alert) -> str:
        return self._standing(alert).state.value

    def get_definite(self, alert: Alert) -> int:
        return self._standing(alert).definite

    def get_possible(self, alert: Alert) -> int:
        return self._standing(alert).possible

    def get_fingerprint(self, alert: Alert) -> str:
        return self._standing(alert).fingerprint

    @extend_schema_field(AlertResponseSerializer(allow_null=True))
    def get_response(self, alert: Alert) -> Any:
        response = self._standing(alert).answer.response
        return response and AlertResponseSerializer(response).data


class AlertPlaceSerializer(serializers.Serializer):
    path = serializers.CharField(help_text="From the outermost unit down to its parent.")
    quantity = serializers.IntegerField()


class AlertMatchSerializer(serializers.Serializer):
    kind = serializers.CharField(help_text="unit, lot, item or defective_part.")
    id = serializers.IntegerField()
    name = serializers.CharField()
    definite = serializers.BooleanField()
    new = serializers.BooleanField(help_text="Whether it came after the response.")
    why = serializers.CharField()
    places = AlertPlaceSerializer(many=True)


class AlertResponseInputSerializer(SignedInputSerializer):
    outcome = serializers.ChoiceField(Outcome.choices)
    fingerprint = serializers.CharField(help_text="The alert's, from when you read its matches.")
    rationale = reason_field(required=False)
    hold = serializers.BooleanField(required=False, help_text="For impact.")


class AlertViewSet(InProjectRecordViewSet):
    serializer_class = AlertSerializer
    filterset_class = AlertFilter
    queryset = Alert.objects.none()
    lookup_value_regex = DIGITS
    write_roles = CONTRIBUTORS
    versioned = ("partial_update", "respond")
    signed = ("respond",)

    def get_queryset(self) -> QuerySet[Alert]:
        return alerts_of(self.user, self.project)

    def create(self, request: Request, **kwargs: Any) -> Response:
        """Enter an alert. One that the project has already is answered with 200."""
        values = self.values()
        values.pop("reason", None)
        alert, new = services.send_alert(self.user, self.project, **values)
        return self.show(alert, 201 if self.project in new else 200)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        """Correct or revise it, with a `reason`. That supersedes its response."""
        alert = self.get_object()
        return self.show(services.revise_alert(self.user, alert, self.seen, **self.values(alert)))

    @extend_schema(responses=AlertMatchSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def matches(self, request: Request, **kwargs: Any) -> Response:
        """Today's matches: the new ones first, and then the definite."""
        found, listing = (
            in_order(standing_of(self.get_object())),
            self.listing(AlertMatchSerializer),
        )
        if listing.asked_in(request.query_params):
            return self.show_list(described(found), AlertMatchSerializer)
        return self.show_list(
            found,
            AlertMatchSerializer,
            lambda page: AlertMatchSerializer(described(page), many=True).data,
        )

    @extend_schema(request=AlertResponseInputSerializer)
    @action(["POST"], detail=True)
    def respond(self, request: Request, **kwargs: Any) -> Response:
        """Sign the project's response, as S&MA."""
        alert = self.get_object()
        require_role(self.roles, ASSURANCE)
        values = self.values(body=AlertResponseInputSerializer)
        services.respond(self.user, alert, self.seen, **values)
        return self.show(alert)

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=FileOrJSON)
    def pdf(self, request: Request, **kwargs: Any) -> HttpResponse:
        """The alert, its matches and its response as PDF/A."""
        return printed_alert(self.get_object())


router = SimpleRouter()
router.register(f"{IN_PROJECT}/alerts", AlertViewSet, basename="api-alerts")
urlpatterns = [*router.urls, list_route(ALERTS)]
