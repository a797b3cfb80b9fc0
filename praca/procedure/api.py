from typing import Any

from django.urls import re_path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from praca.exports.api import list_route
from praca.problems.api.serializers import ProblemNumber
from praca.problems.models import Deadline, ListEntry, ReportClass, Terminology
from praca.problems.services.deadlines import record_met
from praca.problems.services.rules import RULE_KEEPERS
from praca.procedure import services, setups
from praca.procedure.setup_file import ClassFieldsSerializer, TemplateSerializer, read_setup
from praca.procedure.status_list import STATUS_LIST
from praca.projects.roles import ADMINS, SIGNERS
from praca.projects.viewsets import IN_PROJECT, InProjectRecordViewSet, InProjectViewSet
from praca.web.api.input import ReasonInputSerializer, RecordSerializer, reason_field
from praca.web.api.viewsets import DIGITS


class ReportClassSerializer(ClassFieldsSerializer):
    reason = reason_field(required=False)

    class Meta:
        model = ReportClass
        fields = ("id", *ReportClass.FIELDS, "reason")


class ReportClassViewSet(InProjectRecordViewSet):
    serializer_class = ReportClassSerializer
    queryset = ReportClass.objects.none()
    lookup_value_regex = DIGITS
    write_roles = RULE_KEEPERS

    def get_queryset(self) -> Any:
        return self.project.report_classes.all()

    def create(self, request: Request, **kwargs: Any) -> Response:
        return self.show(services.add_class(self.user, self.project, **self.values()), 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        """It needs a `reason`."""
        row = self.get_object()
        seen, values = self.seen, {"reason": ""} | self.values(row)
        return self.show(services.edit_class(self.user, row, seen, **values))


class ListEntrySerializer(RecordSerializer):
    class Meta:
        model = ListEntry
        fields = ("id", *ListEntry.FIXED, *ListEntry.FIELDS)


class ListEntryViewSet(InProjectRecordViewSet):
    serializer_class = ListEntrySerializer
    queryset = ListEntry.objects.none()
    lookup_value_regex = DIGITS
    write_roles = RULE_KEEPERS

    def get_queryset(self) -> Any:
        return self.project.list_entries.all()

    def create(self, request: Request, **kwargs: Any) -> Response:
        return self.show(services.add_entry(self.user, self.project, **self.values()), 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        row = self.get_object()
        return self.show(services.edit_entry(self.user, row, self.seen, **self.values(row)))


class TerminologySerializer(RecordSerializer):
    labels = serializers.DictField(
        child=serializers.CharField(allow_blank=True),
        required=False,
        help_text="All of them, by name, such as state.review, role.sma or field.unit.",
    )

    class Meta:
        model = Terminology
        fields = Terminology.FIELDS


class TerminologyViewSet(InProjectViewSet):
    serializer_class = TerminologySerializer
    write_roles = RULE_KEEPERS

    def retrieve(self, request: Request, **kwargs: Any) -> Response:
        """The number format, and the project's own labels."""
        return Response(TerminologySerializer(Terminology.of(self.project.pk)).data)

    def change(self, request: Request, **kwargs: Any) -> Response:
        services.set_terminology(self.user, self.project, **self.values())
        return self.retrieve(request)


class ApplyInputSerializer(ReasonInputSerializer):
    shipped = serializers.ChoiceField(setups.SHIPPED, required=False)
    template = serializers.DictField(required=False, help_text="As a GET of any project gives it.")

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        if ("shipped" in values) == ("template" in values):
            raise serializers.ValidationError("Give one of shipped and template.")
        return values


class TemplateViewSet(InProjectViewSet):
    serializer_class = TemplateSerializer
    write_roles = ADMINS

    def retrieve(self, request: Request, **kwargs: Any) -> Response:
        """The project's set-up, as a template."""
        return Response(setups.setup_of(self.project))

    @extend_schema(request=ApplyInputSerializer, responses=TemplateSerializer)
    def apply(self, request: Request, **kwargs: Any) -> Response:
        """Apply a template, or one of those that are shipped."""
        values = self.values(body=ApplyInputSerializer)
        name = values.get("shipped")
        setup = setups.shipped(name) if name else read_setup(values["template"])
        setups.apply_setup(self.user, self.project, setup, values["reason"])
        return self.retrieve(request)


class DeadlineSerializer(RecordSerializer):
    problem = ProblemNumber(read_only=True)
    status = serializers.ChoiceField(("running", "overdue", "met", "met_late"), read_only=True)

    class Meta:
        model = Deadline
        read_only_fields = ("kind", "due_on")
        fields = ("id", "problem", *read_only_fields, *Deadline.RECORDED, "status")


class DeadlineViewSet(InProjectRecordViewSet):
    serializer_class = DeadlineSerializer
    queryset = Deadline.objects.none()
    lookup_value_regex = DIGITS
    write_roles = SIGNERS

    def get_queryset(self) -> Any:
        return self.project.deadlines.visible_to(self.user).in_force().select_related("problem")

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        """Record a containment, or that the customer was notified."""
        row = self.get_object()
        seen, values = self.seen, self.values(row)
        met_on = values.get("met_on", row.met_on)
        if met_on is None:
            raise serializers.ValidationError({"met_on": ["This field is required."]})
        return self.show(record_met(self.user, row, seen, met_on, values.get("note", row.note)))


router = SimpleRouter()
router.register(f"{IN_PROJECT}/classes", ReportClassViewSet, "api-classes")
router.register(f"{IN_PROJECT}/list-entries", ListEntryViewSet, "api-list-entries")
router.register(f"{IN_PROJECT}/deadlines", DeadlineViewSet, "api-deadlines")
terminology = TerminologyViewSet.as_view({"get": "retrieve", "post": "change"})
template = TemplateViewSet.as_view({"get": "retrieve", "post": "apply"})

urlpatterns = [
    re_path(f"^{IN_PROJECT}/terminology/$", terminology, name="api-terminology"),
    re_path(f"^{IN_PROJECT}/template/$", template, name="api-template"),
    list_route(STATUS_LIST),
    *router.urls,
]
