"""A meeting's papers, pack and minutes."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import re_path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from praca.accounts.api.fields import UsernameField
from praca.attachments.api import FileViewSet, UploadInputSerializer
from praca.attachments.negotiation import FileOrJSON
from praca.attachments.stores import store
from praca.meetings import printing, services
from praca.problems.models import Meeting, MeetingFile
from praca.projects.viewsets import IN_PROJECT, InProjectViewSet
from praca.web.api.input import JSONParser, ReasonInputSerializer
from praca.web.api.viewsets import DIGITS

IN_MEETING = f"{IN_PROJECT}/meetings/(?P<number>{DIGITS})"
_PDF = {(200, "application/pdf"): OpenApiTypes.BINARY}


class MeetingFileSerializer(serializers.ModelSerializer):
    added_by = UsernameField()

    class Meta:
        model = MeetingFile
        fields = [*MeetingFile.SIGNED, "media_type", "added_by", "added_at", "removed"]


class MeetingFileViewSet(FileViewSet):
    serializer_class = MeetingFileSerializer
    meeting: Meeting

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.meeting = get_object_or_404(self.project.meetings, number=kwargs["number"])
        if self.action == "create" and store().remote and request.data:
            services.send_ahead(self.meeting, self.receiver)

    def get_queryset(self) -> QuerySet[MeetingFile]:
        if getattr(self, "swagger_fake_view", False):
            return MeetingFile.objects.none()
        return MeetingFile.objects.filter(meeting=self.meeting).select_related("added_by")

    @extend_schema(request=UploadInputSerializer)
    def create(self, request: Request, **kwargs: Any) -> Response:
        """Attach one file to a meeting whose minutes are not signed."""
        caption = self.values(body=UploadInputSerializer).get("caption", "")
        files = self.receiver.received()
        (row,) = services.attach_to_meeting(self.user, self.meeting, files, caption)
        return self.show(row, 201)

    @extend_schema(request=ReasonInputSerializer)
    @action(["POST"], detail=True, parser_classes=[JSONParser])
    def strike(self, request: Request, **kwargs: Any) -> Response:
        """Strike the file out. It stays, marked `removed`."""
        row, values = self.get_object(), self.values(body=ReasonInputSerializer)
        return self.show(services.strike_meeting_file(self.user, row, **values))


class MeetingPrintViewSet(InProjectViewSet):
    content_negotiation_class = FileOrJSON

    @extend_schema(operation_id="meetings_pack", responses=_PDF)
    def pack(self, request: Request, number: str, **kwargs: Any) -> HttpResponse:
        """What to read beforehand: the agenda, open actions, and each report as it stands."""
        return printing.printed_pack(get_object_or_404(self.project.meetings, number=number))

    @extend_schema(operation_id="meetings_minutes", responses=_PDF)
    def minutes(self, request: Request, number: str, **kwargs: Any) -> HttpResponse:
        """The minutes, with decisions, findings, actions and the signature."""
        return printing.printed_minutes(get_object_or_404(self.project.meetings, number=number))


router = SimpleRouter()
router.register(f"{IN_MEETING}/papers", MeetingFileViewSet, "api-meeting-files")

urlpatterns = [
    *(
        re_path(
            rf"^{IN_MEETING}/{name}\.pdf$",
            MeetingPrintViewSet.as_view({"get": name}),
            name=f"api-meeting-{name}",
        )
        for name in ("pack", "minutes")
    ),
    *router.urls,
]
