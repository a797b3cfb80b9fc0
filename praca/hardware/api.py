from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from praca.hardware import services
from praca.hardware.api_fields import LotCodeField
from praca.hardware.filters import LotFilter
from praca.hardware.models import Installation, Lot
from praca.hardware.rules import warnings_about
from praca.problems.api.serializers import ProblemNumber
from praca.projects.api_fields import ItemKeyField, UnitSerialField
from praca.projects.viewsets import IN_PROJECT, InProjectRecordViewSet
from praca.web.api.input import (
    InputSerializer,
    ReasonInputSerializer,
    RecordSerializer,
    reason_field,
)
from praca.web.api.viewsets import DIGITS
from praca.web.api.warnings import with_warnings


class LotSerializer(RecordSerializer):
    item = ItemKeyField()
    reason = reason_field(required=False)

    class Meta:
        model = Lot
        fields = ("id", *Lot.FIELDS, "reason")


class InstallationSerializer(RecordSerializer):
    parent = UnitSerialField()  # type: ignore[assignment]
    unit = UnitSerialField(required=False, allow_null=True)
    lot = LotCodeField(required=False, allow_null=True)
    problem = ProblemNumber(required=False, allow_null=True)
    reason = reason_field(required=False)

    class Meta:
        model = Installation
        fields = ("id", *Installation.FIELDS, *Installation.REMOVAL, "void", "reason")
        read_only_fields = ("void",)


class RemovalInputSerializer(InputSerializer):
    date = serializers.DateField()
    reason = reason_field(required=False)
    problem = ProblemNumber(required=False, allow_null=True, help_text="In place of a reason.")
    quantity = serializers.IntegerField(required=False, help_text="From a lot: all, by default.")


class SwapInputSerializer(RemovalInputSerializer):
    unit = UnitSerialField(required=False, allow_null=True, help_text="What goes in its place.")
    lot = LotCodeField(required=False, allow_null=True, help_text="As many go in as come out.")


class LotViewSet(InProjectRecordViewSet):
    serializer_class = LotSerializer
    queryset = Lot.objects.none()
    filterset_class = LotFilter
    lookup_value_regex = DIGITS
    write_roles = services.BUILDERS

    def get_queryset(self) -> QuerySet[Lot]:
        return self.project.lots.select_related("item")

    def create(self, request: Request, **kwargs: Any) -> Response:
        return self.show(services.add_lot(self.user, self.project, **self.values()), 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        lot = self.get_object()
        return self.show(services.edit_lot(self.user, lot, self.seen, **self.values(lot)))


class InstallationViewSet(InProjectRecordViewSet):
    serializer_class = InstallationSerializer
    queryset = Installation.objects.none()
    lookup_value_regex = DIGITS
    write_roles = services.BUILDERS
    versioned = ("partial_update", "void")

    def get_queryset(self) -> QuerySet[Installation]:
        return self.project.installations.with_related()

    def create(self, request: Request, **kwargs: Any) -> Response:
        """Install a unit, or a quantity from a lot."""
        row = services.install(self.user, self.project, **self.values())
        return with_warnings(self.show(row, 201), warnings_about(row))

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        """Correct a wrong entry, with a `reason`."""
        row, seen = self.get_object(), self.seen
        row = services.correct(self.user, row, seen, **{"reason": "", **self.values(row)})
        return with_warnings(self.show(row), warnings_about(row))

    @extend_schema(request=RemovalInputSerializer)
    @action(["POST"], detail=True)
    def remove(self, request: Request, **kwargs: Any) -> Response:
        """Record its removal. If-Match is checked if it is sent."""
        row, seen = self.get_object(), self.seen if "If-Match" in request.headers else None
        values = self.values(body=RemovalInputSerializer)
        return self.show(services.remove(self.user, row, seen, **values))

    @extend_schema(request=SwapInputSerializer)
    @action(["POST"], detail=True)
    def swap(self, request: Request, **kwargs: Any) -> Response:
        """Remove it, and install another part there that day. It answers with the new one."""
        row, seen = self.get_object(), self.seen if "If-Match" in request.headers else None
        values = self.values(body=SwapInputSerializer)
        part = {name: values.pop(name, None) for name in ("unit", "lot")}
        if part["lot"]:
            part["quantity"] = values.get("quantity", row.quantity)
        new = services.replace(self.user, row, seen, part=part, **values)
        return with_warnings(self.show(new, 201), warnings_about(new))

    @extend_schema(request=ReasonInputSerializer)
    @action(["POST"], detail=True)
    def void(self, request: Request, **kwargs: Any) -> Response:
        """Mark it as entered in error. It stays, and counts nowhere."""
        row, seen, values = self.get_object(), self.seen, self.values(body=ReasonInputSerializer)
        return self.show(services.void(self.user, row, seen, **values))


router = SimpleRouter()
router.register(f"{IN_PROJECT}/lots", LotViewSet, "api-lots")
router.register(f"{IN_PROJECT}/installations", InstallationViewSet, "api-installations")
urlpatterns = router.urls
