"""Issued reports, drafts and schedules."""

import json
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from growth.status import selectors, services
from growth.status.api.live import A_FILE, StatusSerializer, answer_of
from growth.status.files import stored_file
from growth.status.models import IssuedReport, Schedule, Snapshot
from growth.status.models.issued import Damaged
from growth.status.scope import Scope
from growth.status.services.drafts import SCHEDULERS
from praca.accounts.api.fields import UsernameField
from praca.attachments.negotiation import FileOrJSON
from praca.common.errors import Refused
from praca.projects.access import require_role
from praca.projects.api_fields import ItemKeyField, RoleListField, UnitSerialField
from praca.projects.roles import ASSURANCE, CONTRIBUTORS
from praca.projects.viewsets import InProjectReadViewSet, InProjectRecordViewSet
from praca.web.api.input import InputSerializer, RecordSerializer, SignedInputSerializer
from praca.web.api.output import WithSignatures
from praca.web.api.viewsets import DIGITS


class ScopeInputSerializer(InputSerializer):
    item = ItemKeyField(required=False, allow_null=True, help_text="Only it and its parts.")
    unit = UnitSerialField(required=False, allow_null=True)


class IssueInputSerializer(ScopeInputSerializer, SignedInputSerializer):
    fingerprint = serializers.CharField(help_text="From the status that you have read.")
    remarks = serializers.CharField(required=False, allow_blank=True)


class RenderingSerializer(RecordSerializer):
    class Meta:
        model = Snapshot
        fields = ("state", "progress", "stage", "error")


class StatusDraftSerializer(ScopeInputSerializer, RecordSerializer):
    requested_by = UsernameField(allow_null=True)
    rendering = RenderingSerializer(source="*")

    class Meta:
        model = Snapshot
        fields = (
            "id",
            "item",
            "unit",
            "created_at",
            "requested_by",
            "schedule",
            "ready",
            "rendering",
        )


class IssuedReportSerializer(ScopeInputSerializer, WithSignatures, RecordSerializer):
    issued_by = UsernameField()
    rendering = RenderingSerializer(source="snapshot")

    class Meta:
        model = IssuedReport
        fields = (
            *IssuedReport.SIGNED,
            "issued_by",
            "pdf_sha256",
            "workbook_sha256",
            "signatures",
            "rendering",
        )


class StoredViewSet(InProjectReadViewSet):
    content_negotiation_class = FileOrJSON
    write_roles = CONTRIBUTORS

    def snapshot(self) -> Snapshot:
        found = self.get_object()
        return found if isinstance(found, Snapshot) else found.snapshot

    @extend_schema(responses=StatusSerializer)
    @action(detail=True)
    def status(self, request: Request, **kwargs: Any) -> Response:
        """The status as it was stored."""
        snapshot = self.snapshot()
        if not (snapshot.report or snapshot.done):
            raise Refused(f"{snapshot} has not been made yet.")
        try:
            return Response(answer_of(json.loads(snapshot.read("status.json"))))
        except Damaged as damage:
            raise Refused(str(damage)) from damage

    @extend_schema(responses=A_FILE)
    @action(detail=True)
    def pdf(self, request: Request, **kwargs: Any) -> HttpResponse:
        """409 until it has been rendered."""
        return stored_file(self.snapshot(), "pdf")

    @extend_schema(responses=A_FILE)
    @action(detail=True)
    def xlsx(self, request: Request, **kwargs: Any) -> HttpResponse:
        """409 until it has been rendered."""
        return stored_file(self.snapshot(), "xlsx")

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def retry(self, request: Request, **kwargs: Any) -> Response:
        """Render it again, after a failure."""
        services.retry(self.user, self.snapshot())
        return self.show(self.get_object(), 202)


class StatusDraftViewSet(StoredViewSet):
    serializer_class = StatusDraftSerializer
    queryset = Snapshot.objects.none()
    lookup_value_regex = DIGITS

    def get_queryset(self) -> QuerySet[Snapshot]:
        return selectors.snapshots_for(self.user, self.project).filter(report=None)

    @extend_schema(request=ScopeInputSerializer, responses={202: StatusDraftSerializer})
    def create(self, request: Request, **kwargs: Any) -> Response:
        scope = Scope.of(self.project, **self.values(body=ScopeInputSerializer))
        return self.show(services.request_draft(self.user, scope), 202)


class IssuedReportViewSet(StoredViewSet, InProjectRecordViewSet):
    serializer_class = IssuedReportSerializer
    queryset = IssuedReport.objects.none()
    lookup_field = "number"
    signed = ("create",)

    def get_queryset(self) -> QuerySet[IssuedReport]:
        return selectors.issued_for(self.user, self.project)

    @extend_schema(request=IssueInputSerializer, responses={201: IssuedReportSerializer})
    def create(self, request: Request, **kwargs: Any) -> Response:
        """Sign the status as it stands. 409 if it is no longer the one that you read."""
        require_role(self.roles, ASSURANCE)
        values = self.values(body=IssueInputSerializer)
        scope = Scope.of(self.project, values.pop("item", None), values.pop("unit", None))
        return self.show(services.issue(self.user, scope, **values), 201)

    @extend_schema(responses={200: {"type": "object"}})
    @action(detail=True)
    def inputs(self, request: Request, **kwargs: Any) -> HttpResponse:
        """All that it was computed from, as JSON."""
        return stored_file(self.snapshot(), "inputs")


class ScheduleSerializer(ScopeInputSerializer, RecordSerializer):
    recipients = RoleListField()

    class Meta:
        model = Schedule
        fields = ("id", *Schedule.FIELDS)


class ScheduleViewSet(InProjectRecordViewSet):
    serializer_class = ScheduleSerializer
    queryset = Schedule.objects.none()
    lookup_value_regex = DIGITS
    write_roles = SCHEDULERS

    def get_queryset(self) -> QuerySet[Schedule]:
        return Schedule.objects.filter(project=self.project).select_related("item", "unit__item")

    def create(self, request: Request, **kwargs: Any) -> Response:
        return self.show(services.add_schedule(self.user, self.project, **self.values()), 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        row = self.get_object()
        return self.show(services.edit_schedule(self.user, row, self.seen, **self.values(row)))
