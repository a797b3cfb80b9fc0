from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from growth.design.margins import services
from growth.design.margins.models import Margin
from praca.projects.api_fields import ItemKeyField
from praca.projects.roles import CONTRIBUTORS
from praca.projects.viewsets import IN_PROJECT, InProjectRecordViewSet
from praca.web.api.input import RecordSerializer, reason_field
from praca.web.api.viewsets import DIGITS


def _answer(name: str, calculator: str) -> serializers.DictField:
    about = f"As the calculator `{calculator}` answers."
    return serializers.DictField(
        source=f"analysis.{name}", read_only=True, allow_null=True, help_text=about
    )


class MarginSerializer(RecordSerializer):
    item = ItemKeyField(required=False)
    interference = _answer("interference", "stress-strength")
    demonstration = _answer("demonstration", "safety-margin")
    short = serializers.BooleanField(source="analysis.short", read_only=True)
    reason = reason_field(required=False)

    class Meta:
        model = Margin
        fields = ("id", *Margin.FIELDS, "interference", "demonstration", "short", "reason")


class MarginViewSet(InProjectRecordViewSet):
    serializer_class = MarginSerializer
    queryset = Margin.objects.none()
    lookup_value_regex = DIGITS
    write_roles = CONTRIBUTORS

    def get_queryset(self) -> QuerySet[Margin]:
        return self.project.margins.select_related("item")

    def create(self, request: Request, **kwargs: Any) -> Response:
        return self.show(services.add_margin(self.user, self.project, **self.values()), 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        row = self.get_object()
        return self.show(services.edit_margin(self.user, row, self.seen, **self.values(row)))


router = SimpleRouter()
router.register(f"{IN_PROJECT}/margins", MarginViewSet, "api-margins")
urlpatterns = router.urls
