from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from growth.packages import files, services
from growth.packages.models import Package
from praca.attachments.negotiation import FileOrJSON
from praca.projects.api_fields import UnitSerialField
from praca.projects.roles import CONTRIBUTORS
from praca.projects.viewsets import IN_PROJECT, InProjectRecordViewSet
from praca.web.api.input import InputSerializer, RecordSerializer, SignedInputSerializer
from praca.web.api.viewsets import DIGITS


class PackageSerializer(RecordSerializer):
    unit = UnitSerialField()
    state = serializers.CharField(read_only=True, help_text="building, failed, unsigned or signed.")
    error = serializers.CharField(source="job.error", read_only=True)

    class Meta:
        model = Package
        read_only_fields = (*Package.SIGNED, "signed", "unsigned_sha256", "sha256")
        fields = ("id", "unit", "state", "error", *read_only_fields)


class PackageSignatureInputSerializer(SignedInputSerializer):
    remarks = serializers.CharField(required=False, allow_blank=True)


class PackageViewSet(InProjectRecordViewSet):
    serializer_class = PackageSerializer
    queryset = Package.objects.none()
    content_negotiation_class = FileOrJSON
    lookup_value_regex = DIGITS
    write_roles = CONTRIBUTORS
    versioned = signed = ("sign",)

    def get_queryset(self) -> QuerySet[Package]:
        return self.project.packages.select_related("unit__item", "job")

    def create(self, request: Request, **kwargs: Any) -> Response:
        """Start the job that builds a unit's acceptance data package."""
        return self.show(services.request_package(self.user, **self.values()), 201)

    @extend_schema(request=PackageSignatureInputSerializer)
    @action(["POST"], detail=True)
    def sign(self, request: Request, **kwargs: Any) -> Response:
        """By S&MA. Refused if the records have changed since it was built."""
        row, seen = self.get_object(), self.seen
        values = self.values(body=PackageSignatureInputSerializer)
        return self.show(services.sign_package(self.user, row, seen, **values))

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def retry(self, request: Request, **kwargs: Any) -> Response:
        """Start its job again, after a failure."""
        row = self.get_object()
        return self.show(services.retry(self.user, row, **self.values(body=InputSerializer)))

    @extend_schema(responses={(200, "application/zip"): OpenApiTypes.BINARY})
    @action(detail=True)
    def zip(self, request: Request, **kwargs: Any) -> HttpResponseBase:
        """The file, checked against its SHA-256."""
        return files.download(self.get_object())


router = SimpleRouter()
router.register(f"{IN_PROJECT}/packages", PackageViewSet, "api-packages")
urlpatterns = router.urls
