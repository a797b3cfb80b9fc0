from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter

from praca.common.idempotency import HEADER
from praca.web.api_output import ErrorSerializer


class Schema(AutoSchema):
    """Adds the headers and the error shape that all routes share."""

    def get_override_parameters(self) -> list[Any]:
        parameters = [
            OpenApiParameter(name, str, "path", description=f"The {name}'s key or number.")
            for name in ("project", "campaign", "problem")
            if f"{{{name}}}" in self.path
        ]
        if self.method == "POST":
            text = "A retry with the same key gets the first answer, and writes nothing."
            parameters.append(OpenApiParameter(HEADER, str, "header", description=text))
        if getattr(self.view, "action", None) in getattr(self.view, "versioned", ()):
            text = "The ETag from when the record was read."
            parameters.append(OpenApiParameter("If-Match", str, "header", True, description=text))
        return parameters

    def _get_response_bodies(self, direction: Any = "response") -> Any:
        error = self.resolve_serializer(ErrorSerializer, direction).ref
        refusal = {"description": "Refused", "content": {"application/json": {"schema": error}}}
        return {**super()._get_response_bodies(direction), "4XX": refusal}
