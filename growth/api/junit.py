"""A bench posts its results, and learns at once what became of them."""

from typing import IO, Any

from django.core.exceptions import ValidationError
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import parsers, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from growth.api.routes import InCampaign
from growth.api.serializers import RunSerializer
from growth.imports.junit import JUnit
from growth.models import CaseFailure
from praca.exchange.errors import TableError
from praca.exchange.junit import MAX_JUNIT_BYTES
from praca.imports.choices import Choices
from praca.imports.importer import Importer
from praca.projects.unit_items import unit_warnings
from praca.web.api.warnings import with_warnings

_ANSWERS = ("repeat_coverage", "test_type", "unit", "date", "label")


class BytesParser(parsers.BaseParser):
    """Of any stated type, since scripts often state none or a wrong one."""

    media_type = "*/*"

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None
    ) -> Any:
        return stream.read(MAX_JUNIT_BYTES + 1)


class CaseFailureSerializer(serializers.ModelSerializer):
    problem = serializers.CharField()

    class Meta:
        model = CaseFailure
        fields = ("case", "problem")


class AutomatedRunSerializer(RunSerializer):
    failed_cases = CaseFailureSerializer(many=True, read_only=True)

    class Meta(RunSerializer.Meta):
        fields = (*RunSerializer.Meta.fields, "failed_cases")  # type: ignore[assignment]


class JUnitViewSet(InCampaign):
    parser_classes = (BytesParser,)
    open_to_reporters = ("create",)

    @extend_schema(
        parameters=[OpenApiParameter(name, str) for name in _ANSWERS],
        request={"application/xml": OpenApiTypes.BINARY},
        responses={201: AutomatedRunSerializer, 200: AutomatedRunSerializer},
    )
    def create(self, request: Request, **kwargs: Any) -> Response:
        """The body is one JUnit XML file, which becomes one run. 200 if it is there already."""
        answers = request.query_params.dict() | {"campaign": self.campaign.key}
        choices, body = Choices.of({"answers": answers}), request.data
        importer = Importer(self.user, self.project, "junit", choices)
        try:
            record, _ = importer.read(
                "JUnit XML", body if isinstance(body, bytes) else b""
            ).commit()
        except TableError as error:
            if request.content_type.startswith("multipart/"):
                raise ValidationError("Send the file as the body itself, not in a form.") from error
            raise ValidationError([_as_parameters(fault) for fault in error.faults]) from error
        assert isinstance(importer.kind, JUnit) and importer.kind.run
        run = importer.kind.run
        shown = AutomatedRunSerializer(run, context=self.get_serializer_context())
        response = Response(shown.data, 201 if record else 200)
        return with_warnings(response, unit_warnings(run.unit, run.campaign.item))


def _as_parameters(text: str) -> str:
    for name in _ANSWERS:
        text = text.replace(f"--{name.replace('_', '-')}", f"?{name}=")
    return text
