"""Reading requests. A field that would be ignored is refused, so no edit is silently lost."""

import io
from collections.abc import Iterator
from itertools import islice
from typing import IO, Any

from django.conf import settings
from django.core.exceptions import ValidationError as DjangoValidationError
from django.db.models import Q
from drf_spectacular.utils import extend_schema_field
from rest_framework import parsers, serializers
from rest_framework.exceptions import APIException, ParseError

from praca.common.fields import LONGEST_TEXT, EstimateField, read_estimate
from praca.estimates import Estimate
from praca.web.api.fast_serializer import FastModelSerializer
from praca.web.api.output import MOST_ERRORS
from praca.web.api.warnings import WARNINGS
from praca.web.site import too_large

MOST_KEYS = 10_000  # Of an object that is a field's value.


class TooLarge(APIException):
    status_code = 413
    default_code = "too_large"


class JSONParser(parsers.JSONParser):
    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None
    ) -> Any:
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        body = stream.read(limit + 1)
        if len(body) > limit:
            raise TooLarge(too_large())
        try:
            return super().parse(io.BytesIO(body), media_type, parser_context)
        except RecursionError as error:
            raise ParseError("The JSON is nested too deeply.") from error


_PROBABILITY = {"type": "number", "minimum": 0, "maximum": 1}


@extend_schema_field(
    {
        "oneOf": [
            _PROBABILITY,
            {"type": "array", "items": _PROBABILITY, "minItems": 2, "maxItems": 2},
        ]
    }
)
class EstimateJSONField(serializers.Field):
    """A number, or [low, high]."""

    def __init__(self, **kwargs: Any) -> None:
        kwargs.pop("model_field", None)
        super().__init__(**kwargs)

    def to_internal_value(self, data: Any) -> Estimate:
        return read_estimate(data)

    def to_representation(self, value: Estimate) -> Any:
        return value.as_json()


@extend_schema_field(str)
class NamedRecordField(serializers.Field):
    """A link to another record by the name that people know it by."""

    named_by = ""  # The record's field that holds the name. Lists filter and order by it.

    def find(self, project: Any, name: str) -> Any:
        raise NotImplementedError

    def also_matches(self, path: str, wanted: Any) -> Q:
        """For a filter on `path`, which leads to `named_by`: any other way to name the record."""
        return Q()

    def to_internal_value(self, data: Any) -> Any:
        name = serializers.CharField(max_length=300).run_validation(data)
        project = self.context.get("project")
        if found := self.find(project, name):
            return found
        raise DjangoValidationError(f"There is no “{name}” to choose here.")

    def to_representation(self, value: Any) -> str:
        return str(value)


class InputSerializer(serializers.Serializer):
    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, dict):
            # An edit may send back all that it read: what is unchanged drops out here.
            shown = {} if self.instance is None else self.to_representation(self.instance)
            data = {name: value for name, value in data.items() if shown.get(name, ...) != value}
            if self.instance is not None:
                data.pop(WARNINGS, None)  # From the answer to an earlier write.
            # One more than is shown, so that the answer can say that there are more.
            if errors := dict(islice(self._refused_at_sight(data), MOST_ERRORS + 1)):
                raise serializers.ValidationError(errors)
        return super().to_internal_value(data)

    def _refused_at_sight(self, data: dict[str, Any]) -> Iterator[tuple[str, Any]]:
        for name, value in data.items():
            if name not in self.fields:
                yield name.encode(errors="replace").decode(), ["There is no such field."]
            elif self.fields[name].read_only:
                yield name, ["This cannot be set here."]
            elif errors := _first_error_among_many(self.fields[name], value):
                yield name, errors


def _first_error_among_many(field: Any, value: Any) -> Any:
    """Django REST framework would go on, and build an error for each of a million entries."""
    if not isinstance(value, list | dict) or len(value) <= MOST_ERRORS:
        return None
    most = MOST_KEYS if isinstance(value, dict) else getattr(field, "max_length", None)
    if most is not None and len(value) > most:
        return [f"Ensure this field has no more than {most} elements."]
    if not hasattr(field, "child"):
        return None
    try:
        for entry in value.values() if isinstance(value, dict) else value:
            field.child.run_validation(entry)
    except serializers.ValidationError as error:
        return [error.detail]
    except DjangoValidationError as error:
        return error.messages
    return None


class RecordSerializer(InputSerializer, FastModelSerializer):
    """Parses and shows a model's fields. The service validates and saves them."""

    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        EstimateField: EstimateJSONField,
    }

    def get_validators(self) -> list[Any]:
        return []


def reason_field(*, required: bool = True) -> serializers.CharField:
    return serializers.CharField(
        write_only=True, required=required, allow_blank=not required, max_length=LONGEST_TEXT
    )


class ReasonInputSerializer(InputSerializer):
    reason = reason_field()


class SignedInputSerializer(InputSerializer):
    password = serializers.CharField(
        write_only=True,
        trim_whitespace=False,
        help_text="A token alone cannot sign. With single sign-on, give a signing code.",
    )
