from typing import Any

from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from growth import services
from growth.api.routes import PartViewSet, or_waiting, parts_schema
from growth.models import DesignChange
from praca.web.api.input import ReasonInputSerializer, RecordSerializer, reason_field


class DesignChangeSerializer(RecordSerializer):
    reason = reason_field(required=False)

    class Meta:
        model = DesignChange
        read_only_fields = ("withdrawn",)
        fields = ("id", *DesignChange.FIELDS, "withdrawn", "reason")


@parts_schema(DesignChangeSerializer)
class DesignChangeViewSet(PartViewSet):
    """Block upgrades. The ETag of one is its campaign's."""

    serializer_class = DesignChangeSerializer
    queryset = DesignChange.objects.none()
    versioned = ("partial_update", "withdraw")
    add, edit = (
        staticmethod(services.record_design_change),
        staticmethod(services.edit_design_change),
    )

    @or_waiting(DesignChangeSerializer, request=ReasonInputSerializer)
    @action(["POST"], detail=True)
    def withdraw(self, request: Request, **kwargs: Any) -> Response:
        row, values = self.get_object(), self.values(body=ReasonInputSerializer)
        change = services.withdraw_design_change(self.user, row, self.seen, **values)
        return self.saved_or_waiting(row, change)
