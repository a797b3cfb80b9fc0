from typing import Any

from django.core.exceptions import ValidationError
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from praca.attachments.api import FileViewSet, UploadInputSerializer
from praca.attachments.stores import store
from praca.guests.viewsets import GuestViewSet
from praca.suppliers.models import AnswerFile, SupplierRequest
from praca.suppliers.selectors import requests_in, requests_of_guest
from praca.suppliers.services import answers as services
from praca.web.api.input import JSONParser, ReasonInputSerializer


class EvidenceSerializer(serializers.ModelSerializer):
    added_by = serializers.CharField()

    class Meta:
        model = AnswerFile
        fields = (
            "id",
            "request",
            "round",
            "name",
            "caption",
            "media_type",
            "size",
            "sha256",
            "added_by",
            "added_at",
            "removed",
        )


class EvidenceInputSerializer(UploadInputSerializer):
    request = serializers.CharField(max_length=60, help_text="Its number, such as LV-SR001.")


class EvidenceViewSet(FileViewSet):
    serializer_class = EvidenceSerializer
    queryset = AnswerFile.objects.none()

    def requests(self) -> Any:
        return requests_in(self.user, self.project)

    def get_queryset(self) -> Any:
        return AnswerFile.objects.filter(request__in=self.requests()).select_related("added_by")

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if self.action == "create" and store().remote and request.data:
            services.send_ahead(self._named(), self.receiver)

    def _named(self) -> SupplierRequest:
        number = self.values(body=EvidenceInputSerializer)["request"]
        found: SupplierRequest | None = self.requests().filter(number=number).first()
        if found is None:
            raise ValidationError({"request": f"There is no “{number}” to choose here."})
        return found

    @extend_schema(request=EvidenceInputSerializer)
    def create(self, request: Request, **kwargs: Any) -> Response:
        """Attach one file to the answer that is being written."""
        caption = self.values(body=EvidenceInputSerializer).get("caption", "")
        files = self.receiver.received()
        (row,) = services.attach_evidence(self.user, self._named(), files, caption)
        return self.show(row, 201)

    @extend_schema(request=ReasonInputSerializer)
    @action(["POST"], detail=True, parser_classes=[JSONParser])
    def strike(self, request: Request, **kwargs: Any) -> Response:
        """Strike out a file of your own, before its answer is sent."""
        row, values = self.get_object(), self.values(body=ReasonInputSerializer)
        return self.show(services.strike_evidence(self.user, row, **values))


class GuestEvidenceViewSet(GuestViewSet, EvidenceViewSet):
    def requests(self) -> Any:
        return requests_of_guest(self.user).filter(problem=self.share.problem)
