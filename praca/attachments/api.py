"""A report's files. The ETag of each is its report's."""

from contextlib import closing
from typing import Any

from django.core.exceptions import SuspiciousOperation
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase
from django.http.multipartparser import MultiPartParser, MultiPartParserError
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers
from rest_framework.decorators import action
from rest_framework.exceptions import APIException, ParseError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from praca.accounts.api.fields import UsernameField
from praca.attachments import photos, responses, services
from praca.attachments.negotiation import FileOrJSON
from praca.attachments.receiving import Receiver
from praca.attachments.storage import Damaged
from praca.attachments.stores import store
from praca.problems.models import Attachment, Problem
from praca.problems.selectors import problem_for
from praca.projects.roles import CONTRIBUTORS
from praca.projects.viewsets import IN_REPORT, InProjectReadViewSet
from praca.web.api.input import InputSerializer, JSONParser, ReasonInputSerializer
from praca.web.api.viewsets import DIGITS


class AttachmentSerializer(serializers.ModelSerializer):
    added_by = UsernameField()

    class Meta:
        model = Attachment
        fields = [*Attachment.SIGNED, "media_type", "added_by", "added_at", "removed"]


class UploadInputSerializer(InputSerializer):
    file = serializers.FileField()
    caption = serializers.CharField(required=False, allow_blank=True, max_length=300)


class ReportUploadInputSerializer(UploadInputSerializer):
    addendum = serializers.BooleanField(
        required=False, help_text="For a locked or closed report. No signature will cover it."
    )


class UploadParser(parsers.BaseParser):
    """Gives the file as an `Incoming`, which an idempotency key knows by checksum and name."""

    media_type = "multipart/form-data"

    def parse(self, stream: Any, media_type: str | None = None, parser_context: Any = None) -> Any:
        receiver, meta = parser_context["view"].receiver, parser_context["request"].META
        try:
            fields, _ = MultiPartParser(meta, stream, [receiver]).parse()
        except (MultiPartParserError, SuspiciousOperation) as error:
            raise ParseError(f"The multipart body cannot be read: {error}") from error
        sent: dict[str, list[Any]] = {**dict(fields.lists()), "file": receiver.received()}
        if twice := [name for name, values in sent.items() if len(values) > 1]:
            raise serializers.ValidationError(dict.fromkeys(twice, "Send one in each request."))
        return {name: values[0] for name, values in sent.items()}


class DamagedFile(APIException):
    default_code = "damaged_file"


class StoreDown(APIException):
    status_code = 503
    default_code = "store_down"


class FileViewSet(InProjectReadViewSet):
    parser_classes = (UploadParser,)
    content_negotiation_class = FileOrJSON
    lookup_value_regex = DIGITS
    write_roles = CONTRIBUTORS

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        with closing(Receiver()) as self.receiver:
            return super().dispatch(request, *args, **kwargs)

    def handle_exception(self, exc: Exception) -> Response:
        if isinstance(exc, Damaged):
            exc = (StoreDown if exc.passing else DamagedFile)(str(exc))
        return super().handle_exception(exc)

    def version_of(self, row: Any) -> int:
        return int(row.subject.version)

    @extend_schema(responses={(200, photos.ANY_FILE): OpenApiTypes.BINARY})
    @action(detail=True)
    def download(self, request: Request, **kwargs: Any) -> HttpResponseBase:
        """The bytes as they were attached, checked against their SHA-256."""
        return responses.download(self.get_object())


class AttachmentViewSet(FileViewSet):
    serializer_class = AttachmentSerializer
    open_to_reporters = ("create", "strike")
    versioned = ("create", "strike")
    problem: Problem

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.problem = problem_for(self.user, self.project, kwargs["problem"])
        if self.action == "create" and store().remote and request.data:
            addendum = self.values(body=ReportUploadInputSerializer).get("addendum", False)
            services.send_ahead(self.user, self.problem, self.seen, self.receiver, addendum)

    def get_queryset(self) -> QuerySet[Attachment]:
        if getattr(self, "swagger_fake_view", False):
            return Attachment.objects.none()
        return Attachment.objects.filter(problem=self.problem).select_related("added_by")

    @extend_schema(request=ReportUploadInputSerializer)
    def create(self, request: Request, **kwargs: Any) -> Response:
        """Attach one file. An older ETag will do, if the report was then in the same state."""
        seen, values = self.seen, self.values(body=ReportUploadInputSerializer)
        del values["file"]
        files = self.receiver.received()
        (row,) = services.attach_received(self.user, self.problem, seen, files, **values)
        return self.show(row, 201)

    @extend_schema(request=ReasonInputSerializer)
    @action(["POST"], detail=True, parser_classes=[JSONParser])
    def strike(self, request: Request, **kwargs: Any) -> Response:
        """Strike the file out. It stays, marked `removed`."""
        row, seen, values = self.get_object(), self.seen, self.values(body=ReasonInputSerializer)
        return self.show(services.strike_attachment(self.user, row, seen, **values))

    @extend_schema(responses={(200, "image/jpeg"): OpenApiTypes.BINARY})
    @action(detail=True)
    def thumbnail(self, request: Request, **kwargs: Any) -> HttpResponseBase:
        """A small copy of a photo."""
        return self._picture(photos.THUMBNAIL)

    @extend_schema(responses={(200, "image/jpeg"): OpenApiTypes.BINARY})
    @action(detail=True)
    def photo(self, request: Request, **kwargs: Any) -> HttpResponseBase:
        """A copy of a photo that fits a screen."""
        return self._picture(photos.LARGE)

    def _picture(self, side: int) -> HttpResponseBase:
        if not (row := self.get_object()).is_photo:
            raise Http404
        return responses.picture(self.request._request, row, side)


router = SimpleRouter()
router.register(f"{IN_REPORT}/attachments", AttachmentViewSet, basename="api-attachments")
urlpatterns = router.urls
