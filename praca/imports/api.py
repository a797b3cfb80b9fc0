"""Uploads, the imports that they become, and saved mappings."""

import json
from contextlib import closing
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase, StreamingHttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from praca.accounts.api.fields import UsernameField
from praca.attachments.api import UploadParser
from praca.attachments.incoming import Incoming
from praca.attachments.negotiation import FileOrJSON
from praca.exchange.errors import Fault
from praca.imports import acceptance, services
from praca.imports.choices import Choices
from praca.imports.models import Acceptance, Import, Mapping, Upload, kind_choices
from praca.imports.receiving import ATTACHMENTS, ImportReceiver
from praca.imports.undo.api import UndoViewSet
from praca.imports.undo.entries import history_of_import
from praca.imports.views import fault_file
from praca.journal.models import Entry
from praca.projects.roles import CONTRIBUTORS
from praca.projects.viewsets import IN_PROJECT, InProjectReadViewSet
from praca.web.api.input import (
    EstimateJSONField,
    InputSerializer,
    JSONParser,
    RecordSerializer,
    SignedInputSerializer,
)
from praca.web.api.output import WithSignatures
from praca.web.api.viewsets import DIGITS


@extend_schema_field(OpenApiTypes.OBJECT)
class ChoicesJSON(serializers.Field):
    """An object; in a multipart body, its JSON."""

    def to_internal_value(self, data: Any) -> Choices:
        try:
            given = json.loads(data) if isinstance(data, str) else data
        except (ValueError, RecursionError):
            given = None
        if not isinstance(given, dict):
            raise serializers.ValidationError("Give a JSON object.")
        return Choices.of(given)

    def to_representation(self, value: Any) -> Any:
        return value


class NewUploadInputSerializer(InputSerializer):
    file = serializers.FileField()
    kind = serializers.ChoiceField(kind_choices())
    choices = ChoicesJSON(required=False)
    mapping = serializers.CharField(required=False, help_text="A saved one, to start from.")
    last_choices = serializers.BooleanField(
        required=False, help_text="Start from those last made for a file with these columns."
    )
    attachments = serializers.FileField(required=False, help_text="For reports: a ZIP of files.")


class ImportParser(UploadParser):
    def parse(self, stream: Any, media_type: str | None = None, parser_context: Any = None) -> Any:
        sent = super().parse(stream, media_type, parser_context)
        attachments = parser_context["view"].receiver.attachments()
        return sent | {ATTACHMENTS: attachments} if attachments else sent


class UploadBriefSerializer(RecordSerializer):
    progress = serializers.DictField(read_only=True, allow_null=True)
    result = serializers.IntegerField(source="result.number", read_only=True, allow_null=True)

    class Meta:
        model = Upload
        fields: tuple[str, ...] = (
            "id",
            "kind",
            "file_name",
            "created_at",
            "state",
            "progress",
            "error",
            "result",
            "attachments_name",
        )
        read_only_fields: tuple[str, ...] = fields


class UploadSerializer(UploadBriefSerializer):
    choices = ChoicesJSON()
    review = serializers.DictField(read_only=True, help_text="The guesses, faults and preview.")

    class Meta(UploadBriefSerializer.Meta):
        fields = (*UploadBriefSerializer.Meta.fields, "choices", "review")


class UploadViewSet(InProjectReadViewSet):
    """Your own files on their way in. Poll one while its state is `checking` or `importing`."""

    serializer_class = UploadSerializer
    content_negotiation_class = FileOrJSON
    lookup_value_regex = DIGITS
    write_roles = CONTRIBUTORS
    versioned = ("partial_update", "commit")
    parser_classes = (JSONParser, ImportParser)

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        with closing(ImportReceiver()) as self.receiver:
            return super().dispatch(request, *args, **kwargs)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if self.action == "create" and request.data:
            self.receiver.send_ahead(Incoming.send_for_import)

    def get_queryset(self) -> QuerySet[Upload]:
        if getattr(self, "swagger_fake_view", False):
            return Upload.objects.none()
        own = Upload.objects.visible_to(self.user).filter(project=self.project)
        return own.select_related("result").defer("faults")

    @extend_schema(responses=UploadBriefSerializer(many=True))
    def list(self, request: Request, **kwargs: Any) -> Response:
        uploads = self.filter_queryset(self.get_queryset().defer("review"))
        return self.show_list(uploads, UploadBriefSerializer)

    @extend_schema(
        request={"multipart/form-data": NewUploadInputSerializer}, responses={202: UploadSerializer}
    )
    def create(self, request: Request, **kwargs: Any) -> Response:
        """Upload a file, which a job then checks."""
        values = self.values(body=NewUploadInputSerializer)
        kind, chosen = values["kind"], values.get("choices", Choices())
        choices = services.with_mapping(self.project, kind, chosen, values.get("mapping"))
        (file,) = self.receiver.received()
        upload = services.start(
            self.user,
            self.project,
            kind,
            file,
            choices,
            attachments=self.receiver.attachments(),
            last_choices=values.get("last_choices", False),
        )
        return self.show(upload, 202)

    @extend_schema(
        request={"application/json": UploadSerializer}, responses={202: UploadSerializer}
    )
    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        """Replace its choices, and check it again."""
        upload, seen = self.get_object(), self.seen
        choices = self.values(upload).get("choices", Choices.of(upload.choices))
        return self.show(services.choose(self.user, upload, seen, choices), 202)

    def destroy(self, request: Request, **kwargs: Any) -> Response:
        services.discard(self.user, self.get_object())
        return Response(status=204)

    @extend_schema(request=None, responses={202: UploadSerializer})
    @action(["POST"], detail=True)
    def commit(self, request: Request, **kwargs: Any) -> Response:
        """Import it, as it was previewed under this ETag."""
        return self.show(services.commit(self.user, self.get_object(), self.seen), 202)

    @extend_schema(responses={(200, "text/csv"): OpenApiTypes.BINARY})
    @action(detail=True)
    def faults(self, request: Request, **kwargs: Any) -> StreamingHttpResponse:
        """Every fault, with its line, column and cause."""
        return fault_file(Fault(*each) for each in self.get_object().faults)


class ImportSerializer(RecordSerializer):
    imported_by = UsernameField()
    undone = serializers.CharField(read_only=True, help_text="Blank, Undone or Partly undone.")

    class Meta:
        model = Import
        fields = (
            "number",
            "kind",
            "file_name",
            "sha256",
            "choices",
            "added",
            "skipped",
            "summary",
            "imported_by",
            "at",
            "undone",
        )


class AcceptanceSerializer(WithSignatures, RecordSerializer):
    class Meta:
        model = Acceptance
        fields = ("id", "effectiveness", "evidence", "reports", "signatures")


class FixesSerializer(serializers.Serializer):
    waiting = serializers.ListField(child=serializers.CharField(), help_text="Reports’ numbers.")
    fingerprint = serializers.CharField()
    doubtful_resolutions = serializers.DictField(
        child=serializers.IntegerField(),
        help_text="Those not known to mean a fix, each with its number of reports.",
    )
    acceptances = AcceptanceSerializer(many=True)


class AcceptInputSerializer(SignedInputSerializer):
    fingerprint = serializers.CharField(help_text="From the list of fixes that you have read.")
    effectiveness = EstimateJSONField()
    evidence = serializers.CharField()
    leave_out = serializers.ListField(child=serializers.CharField(), required=False)
    fixed_resolutions = serializers.ListField(
        child=serializers.CharField(),
        required=False,
        help_text="The doubtful resolutions that mean a fix. The others earn nothing.",
    )


class ImportViewSet(UndoViewSet):
    serializer_class = ImportSerializer
    lookup_field = "number"
    lookup_value_regex = "[0-9]{1,9}"
    signed = ("accept_fixes", "approve_undo")

    def get_queryset(self) -> QuerySet[Import]:
        if getattr(self, "swagger_fake_view", False):
            return Import.objects.none()
        return self.project.imports.select_related("imported_by").prefetch_related("undos")

    def entries(self, record: Import) -> QuerySet[Entry]:
        return history_of_import(record)

    @extend_schema(responses=FixesSerializer)
    @action(detail=True)
    def fixes(self, request: Request, **kwargs: Any) -> Response:
        """The reports closed elsewhere that wait for S&MA, and what has been accepted."""
        record = self.get_object()
        found = {
            "fingerprint": acceptance.fingerprint(record),
            "waiting": acceptance.waiting(record).values_list("number", flat=True),
            "doubtful_resolutions": acceptance.doubtful_resolutions(record),
            "acceptances": record.acceptances.all(),
        }
        return Response(FixesSerializer(found).data)

    @extend_schema(request=AcceptInputSerializer, responses={201: AcceptanceSerializer})
    @action(["POST"], detail=True, url_path="accept-fixes")
    def accept_fixes(self, request: Request, **kwargs: Any) -> Response:
        record = self.get_object()
        acceptance.require_may_accept(self.user, self.roles, record)
        values = self.values(body=AcceptInputSerializer)
        signed = acceptance.accept_fixes(
            self.user, record, seen=values.pop("fingerprint"), **values
        )
        return Response(AcceptanceSerializer(signed).data, 201)


class MappingSerializer(RecordSerializer):
    choices = ChoicesJSON()

    class Meta:
        model = Mapping
        fields = ("id", "kind", "name", "choices")


class MappingViewSet(InProjectReadViewSet):
    serializer_class = MappingSerializer
    lookup_value_regex = DIGITS
    write_roles = CONTRIBUTORS

    def get_queryset(self) -> QuerySet[Mapping]:
        if getattr(self, "swagger_fake_view", False):
            return Mapping.objects.none()
        return Mapping.objects.filter(project=self.project)

    def create(self, request: Request, **kwargs: Any) -> Response:
        """It replaces one of the same kind and name."""
        return self.show(services.save_mapping(self.user, self.project, **self.values()), 201)

    def destroy(self, request: Request, **kwargs: Any) -> Response:
        services.delete_mapping(self.user, self.get_object())
        return Response(status=204)


router = SimpleRouter()
router.register(f"{IN_PROJECT}/uploads", UploadViewSet, basename="api-uploads")
router.register(f"{IN_PROJECT}/imports", ImportViewSet, basename="api-imports")
router.register(f"{IN_PROJECT}/import-mappings", MappingViewSet, basename="api-import-mappings")
urlpatterns = router.urls
