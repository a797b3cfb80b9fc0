import re
from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import force_instance
from drf_spectacular.utils import OpenApiParameter
from rest_framework.serializers import BaseSerializer

from praca.common.idempotency import HEADER
from praca.web.api.output import ErrorSerializer


class Schema(AutoSchema):
    """Adds the headers, the filters and the error shape that all routes share."""

    def get_override_parameters(self) -> list[Any]:
        parameters = [
            OpenApiParameter(name, str, "path", description=f"The {name}'s key or number.")
            for name in ("project", "campaign", "problem")
            if f"{{{name}}}" in self.path
        ]
        if self.method in ("POST", "PATCH"):
            text = "A retry with the same key gets the first answer, and writes nothing."
            parameters.append(OpenApiParameter(HEADER, str, "header", description=text))
        if getattr(self.view, "action", None) in getattr(self.view, "versioned", ()):
            text = "The ETag from when the record was read."
            parameters.append(OpenApiParameter("If-Match", str, "header", True, description=text))
        if self.method == "GET" and hasattr(self.view, "listing") and (row := self._row()):
            listing = self.view.listing(row)
            parameters += listing.parameters(lambda f: self._map_serializer_field(f, "request"))
        return parameters

    def get_serializer_name(self, serializer: Any, direction: Any) -> str:
        """Generated clients name their classes after these, so they stay as released."""
        return re.sub(
            "InputSerializer$", "Body", super().get_serializer_name(serializer, direction)
        )

    def _get_parameters(self) -> Any:
        """Those of the path first, or the reference page would list them after every filter."""
        return sorted(super()._get_parameters(), key=lambda each: each["in"] != "path")

    def _row(self) -> Any:
        """The serializer that a list's filters come from. None if this is not a list."""
        answer = self.get_response_serializers()
        answer = force_instance(answer.get(200) if isinstance(answer, dict) else answer)
        if not isinstance(answer, BaseSerializer):
            return None
        if not self._is_list_view():  # It may be a page with more beside its results.
            answer = getattr(answer, "fields", {}).get("results")
        row = getattr(answer, "child", answer)
        return row and (getattr(self.view, "listed_by", None) or type(row))

    def _get_response_bodies(self, direction: Any = "response") -> Any:
        error = self.resolve_serializer(ErrorSerializer, direction).ref
        content = {"application/json": {"schema": error}}
        return {
            **super()._get_response_bodies(direction),
            "4XX": {"description": "Refused", "content": content},
            "5XX": {"description": "The server failed", "content": content},
        }
