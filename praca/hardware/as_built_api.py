import datetime
from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import re_path
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from praca.hardware.structure import Contents, Part
from praca.projects.viewsets import IN_PROJECT, InProjectViewSet
from praca.web.api.viewsets import DIGITS


class AsOfParameter(serializers.Serializer):
    as_of = serializers.DateField(required=False, help_text="At the end of this day, not today.")


def day_asked(request: Request) -> datetime.date | None:
    given = AsOfParameter(data=request.query_params)
    given.is_valid(raise_exception=True)
    day: datetime.date | None = given.validated_data.get("as_of")
    return day


class InstalledPartSerializer(serializers.Serializer):
    installation = serializers.IntegerField(help_text="Its id.")
    level = serializers.IntegerField(help_text="1 if it is directly in the unit.")
    installed_in = serializers.CharField()
    item = serializers.CharField()
    part_number = serializers.CharField(allow_blank=True)
    serial = serializers.CharField(allow_null=True, help_text="Null for a quantity from a lot.")
    unit_id = serializers.IntegerField(allow_null=True)
    revision = serializers.CharField(allow_null=True, allow_blank=True)
    lot = serializers.CharField(allow_blank=True)
    quantity = serializers.IntegerField()
    position = serializers.CharField(allow_blank=True)
    installed_on = serializers.DateField()


def _described(contents: Contents, depth: int, part: Part) -> dict[str, Any]:
    parent = contents.units.get(part.parent_id)
    return {
        "installation": part.id,
        "level": depth + 1,
        "installed_in": parent.name if parent else str(contents.unit),
        "item": part.item_key,
        "part_number": part.part_number,
        "serial": part.serial,
        "unit_id": part.unit_id,
        "revision": part.revision,
        "lot": part.lot_code,
        "quantity": part.quantity,
        "position": part.position,
        "installed_on": part.date,
    }


class AsBuiltViewSet(InProjectViewSet):
    filter_backends = ()
    own_parameters = ("as_of",)

    @extend_schema(
        parameters=[AsOfParameter, OpenApiParameter("id", int, "path")],
        responses=InstalledPartSerializer(many=True),
    )
    def list(self, request: Request, pk: str, **kwargs: Any) -> Response:
        """All that a unit holds, at any depth. Each part comes after its parent."""
        contents = Contents(get_object_or_404(self.project.units, pk=pk), day_asked(request))
        parts = [_described(contents, depth, part) for depth, part in contents.walk()]
        return self.show_list(parts, InstalledPartSerializer)


urlpatterns = [
    re_path(
        f"^{IN_PROJECT}/units/(?P<pk>{DIGITS})/as-built/$",
        AsBuiltViewSet.as_view({"get": "list"}),
        name="api-as-built",
    )
]
