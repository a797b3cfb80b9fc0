"""Board meetings and waivers. Votes and decisions are steps of the report."""

from collections.abc import Callable
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from praca.accounts.api.fields import UsernameField
from praca.common.fields import LONGEST_TEXT
from praca.problems import selectors, services
from praca.problems.api.serializers import AgendaItemSerializer, ProblemNumber, SignInputSerializer
from praca.problems.models import FailureReview, Meeting, Waiver
from praca.problems.permissions import ReportPermissions
from praca.problems.waiver_filter import WaiverFilter
from praca.problems.waiver_permissions import WaiverPermissions
from praca.problems.workflow import CONVENERS
from praca.projects.api_fields import UnitSerialField
from praca.projects.roles import SIGNERS
from praca.projects.viewsets import InProjectRecordViewSet
from praca.web.api.input import (
    InputSerializer,
    ReasonInputSerializer,
    RecordSerializer,
    SignedInputSerializer,
)
from praca.web.api.output import WithDeclaredFields, WithSignatures
from praca.web.api.viewsets import DIGITS

_MOST = 1000


class FailureReviewSerializer(serializers.ModelSerializer):
    problem = ProblemNumber()

    class Meta:
        model = FailureReview
        fields = ("problem", "finding")


class MeetingSerializer(WithSignatures, RecordSerializer):
    members = serializers.ListField(child=UsernameField(), max_length=_MOST)
    reviews = FailureReviewSerializer(
        source="reviewed", many=True, read_only=True, help_text="A failure review’s agenda."
    )
    agenda = AgendaItemSerializer(many=True, read_only=True)

    class Meta:
        model = Meeting
        read_only_fields = ("number", "kind", "closed")
        fields = (*read_only_fields, *Meeting.FIELDS, "members", "agenda", "reviews", "signatures")


class FindingInputSerializer(InputSerializer):
    problem = ProblemNumber()
    finding = serializers.CharField(allow_blank=True, max_length=LONGEST_TEXT)


class TakeOffInputSerializer(ReasonInputSerializer):
    problem = ProblemNumber()


class AgendaInputSerializer(InputSerializer):
    agenda = serializers.ListField(child=ProblemNumber(), allow_empty=False, max_length=_MOST)


class ConveningInputSerializer(RecordSerializer):
    members = serializers.ListField(child=UsernameField(), max_length=_MOST)
    agenda = serializers.ListField(child=ProblemNumber(), required=False, max_length=_MOST)

    class Meta:
        model = Meeting
        fields = ("kind", *Meeting.FIELDS, "members", "agenda")


class MeetingViewSet(InProjectRecordViewSet):
    serializer_class = MeetingSerializer
    queryset = Meeting.objects.none()
    lookup_field, lookup_value_regex = "number", DIGITS
    write_roles = CONVENERS
    versioned = ("partial_update", "sign_minutes", "finding", "take_off")
    signed = ("sign_minutes",)

    def get_queryset(self) -> QuerySet[Meeting]:
        return selectors.meetings_in_full(self.project)

    @extend_schema(request=ConveningInputSerializer)
    def create(self, request: Request, **kwargs: Any) -> Response:
        values = self.values(body=ConveningInputSerializer)
        return self.show(services.convene(self.user, self.project, **values), 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        row = self.get_object()
        return self.show(services.edit_meeting(self.user, row, self.seen, **self.values(row)))

    @extend_schema(request=AgendaInputSerializer)
    @action(["POST"], detail=True)
    def agenda(self, request: Request, **kwargs: Any) -> Response:
        """Add reports to the agenda."""
        row = self.get_object()
        return self.show(
            services.add_to_agenda(self.user, row, **self.values(body=AgendaInputSerializer))
        )

    @extend_schema(request=FindingInputSerializer)
    @action(["POST"], detail=True)
    def finding(self, request: Request, **kwargs: Any) -> Response:
        """Record what a failure review board found of one report."""
        return self._change_review(services.record_finding, FindingInputSerializer)

    @extend_schema(request=TakeOffInputSerializer)
    @action(["POST"], detail=True, url_path="take-off")
    def take_off(self, request: Request, **kwargs: Any) -> Response:
        """Take a report off a failure review board's agenda."""
        return self._change_review(services.take_off_agenda, TakeOffInputSerializer)

    def _change_review(self, service: Callable[..., Meeting], body: Any) -> Response:
        meeting, seen, values = self.get_object(), self.seen, self.values(body=body)
        problem = values.pop("problem")
        review = next((each for each in meeting.reviewed if each.problem == problem), None)
        if review is None:
            raise ValidationError({"problem": f"{problem} is not reviewed at this meeting."})
        return self.show(service(self.user, review, seen, **values))

    @extend_schema(request=SignedInputSerializer)
    @action(["POST"], detail=True, url_path="sign-minutes")
    def sign_minutes(self, request: Request, **kwargs: Any) -> Response:
        """Sign the minutes, which closes the meeting."""
        row, seen = self.get_object(), self.seen
        return self.show(
            services.sign_minutes(self.user, row, seen, **self.values(body=SignedInputSerializer))
        )


class WaiverSerializer(WithSignatures, WithDeclaredFields, RecordSerializer):
    problem = ProblemNumber(read_only=True)
    units = serializers.ListField(child=UnitSerialField(), required=False, max_length=_MOST)
    requested_by = UsernameField(read_only=True)
    status = serializers.CharField(read_only=True, help_text="Its state, or `expired`.")
    unsigned = serializers.SerializerMethodField(help_text="The open slots.")
    allowed = serializers.SerializerMethodField(help_text="What you may do with it now.")

    class Meta:
        model = Waiver
        read_only_fields = ("number", "state")
        fields: tuple[str, ...] = (
            *read_only_fields,
            *Waiver.FIELDS,
            "problem",
            "units",
            "requested_by",
            "status",
            "signatures",
            "unsigned",
            "allowed",
        )

    def _permissions(self, waiver: Waiver) -> WaiverPermissions:
        view = self.context["view"]
        on_report = ReportPermissions(waiver.problem, view.user, view.roles)
        return WaiverPermissions(waiver, on_report, self.signatures_of(waiver))

    def get_unsigned(self, waiver: Waiver) -> list[str]:
        return [role.value for role in self._permissions(waiver).unsigned]

    def get_allowed(self, waiver: Waiver) -> list[str]:
        return self._permissions(waiver).allowed


class WaiverInputSerializer(RecordSerializer):
    problem = ProblemNumber()
    units = serializers.ListField(child=UnitSerialField(), required=False, max_length=_MOST)

    class Meta:
        model = Waiver
        fields = ("problem", *Waiver.FIELDS, "units")


class WaiverViewSet(InProjectRecordViewSet):
    serializer_class = WaiverSerializer
    filterset_class = WaiverFilter
    queryset = Waiver.objects.none()
    lookup_field = "number"
    write_roles = SIGNERS
    versioned = ("partial_update", "sign", "withdraw")
    signed = ("sign",)

    def get_queryset(self) -> QuerySet[Waiver]:
        return selectors.waivers_in_full(self.project)

    @extend_schema(request=WaiverInputSerializer)
    def create(self, request: Request, **kwargs: Any) -> Response:
        return self.show(
            services.request_waiver(self.user, **self.values(body=WaiverInputSerializer)), 201
        )

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        row = self.get_object()
        return self.show(services.edit_waiver(self.user, row, self.seen, **self.values(row)))

    @extend_schema(request=SignInputSerializer)
    @action(["POST"], detail=True)
    def sign(self, request: Request, **kwargs: Any) -> Response:
        """Fill one slot. The last signature approves the waiver."""
        row, seen = self.get_object(), self.seen
        return self.show(
            services.sign_waiver(self.user, row, seen, **self.values(body=SignInputSerializer))
        )

    @extend_schema(request=ReasonInputSerializer)
    @action(["POST"], detail=True)
    def withdraw(self, request: Request, **kwargs: Any) -> Response:
        """Decline it, or take it back."""
        row, seen, values = self.get_object(), self.seen, self.values(body=ReasonInputSerializer)
        return self.show(services.withdraw_waiver(self.user, row, seen, **values))
