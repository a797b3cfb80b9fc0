"""Lists, histories and the one shape of an error."""

import json
from functools import cached_property
from itertools import islice
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, PermissionDenied
from django.core.exceptions import ValidationError as DjangoValidationError
from django.db import OperationalError
from django.db.models import Model
from django.http import Http404
from django.utils.module_loading import import_string
from drf_spectacular.utils import extend_schema_field
from rest_framework import exceptions, pagination, renderers, serializers
from rest_framework.response import Response

from praca.common.errors import LockedOut, Refused, Stale
from praca.common.features import declared
from praca.journal.models import Entry, Signature, signatures_of_many
from praca.web.api.fast_serializer import FastModelSerializer

MOST_ERRORS = 50  # Fields in one answer, and messages on one field.
_LONGEST_NAME, _LONGEST_MESSAGE = 200, 2000  # Either may quote what was sent.


class JSONRenderer(renderers.JSONRenderer):
    def render(
        self, data: Any, accepted_media_type: str | None = None, renderer_context: Any = None
    ) -> bytes:
        try:
            return bytes(super().render(data, accepted_media_type, renderer_context))
        except UnicodeEncodeError:
            # The answer quotes half of a surrogate pair, which only an escape can carry.
            return json.dumps(data, cls=self.encoder_class, allow_nan=False).encode()


class Pagination(pagination.PageNumberPagination):
    page_size = 50
    page_size_query_param = "page_size"
    max_page_size = 1000

    def get_paginated_response_schema(self, schema: Any) -> Any:
        page = super().get_paginated_response_schema(schema)
        page["properties"]["warnings"] = {
            "type": "array",
            "items": {"type": "string"},
            "description": "Present only if a filter or the ordering could not be read.",
        }
        return page


class EntrySerializer(serializers.ModelSerializer):
    actor = serializers.CharField(source="actor_name")
    subject = serializers.CharField(source="subject_label")
    record = serializers.CharField(source="row_label")
    before = serializers.DictField()
    after = serializers.DictField()

    class Meta:
        model = Entry
        fields = [
            "sequence",
            "at",
            "actor",
            "action",
            "subject",
            "record",
            "before",
            "after",
            "reason",
            "hash",
        ]


class SignatureSerializer(FastModelSerializer):
    signer = serializers.CharField(source="signer.username")
    stands_in_for = serializers.CharField(source="stands_in_for_name", allow_blank=True)

    class Meta:
        model = Signature
        fields = [
            "step",
            "role",
            "signer",
            "signer_name",
            "stands_in_for",
            "meaning",
            "signed_at",
            "proved_by",
            "content_hash",
            "superseded_at",
        ]


class WithSignatures(serializers.Serializer):
    """Shows a record's signatures, and reads those of a whole page in one query."""

    signatures = serializers.SerializerMethodField()

    def signatures_of(self, record: Model) -> list[Signature]:
        known = self.__dict__.setdefault("_signatures", {})
        if record.pk not in known:
            page = self.parent.instance if self.parent else None
            ids = [row.pk for row in page or [record]]
            found = signatures_of_many(type(record), ids)
            known |= {pk: found[pk] for pk in ids}
        return list(known[record.pk])

    @extend_schema_field(SignatureSerializer(many=True))
    def get_signatures(self, record: Any) -> Any:
        return [self._signature.to_representation(each) for each in self.signatures_of(record)]

    @cached_property
    def _signature(self) -> SignatureSerializer:
        return SignatureSerializer()


# For a record's full serializer. No docstring, as the schema would show it.
class WithDeclaredFields(serializers.ModelSerializer):
    def get_fields(self) -> Any:
        """With those that other apps add in `api_fields`."""
        model: Any = self.Meta.model
        return super().get_fields() | {
            field.name: import_string(field.path)()
            for field in declared("api_fields")
            if model._meta.label_lower in field.models
        }


class ErrorSerializer(serializers.Serializer):
    code = serializers.CharField(help_text="For programs, such as `invalid` or `stale`.")
    detail = serializers.CharField(help_text="For people.")
    errors = serializers.DictField(  # type: ignore[assignment]
        child=serializers.ListField(child=serializers.CharField()), help_text="By field."
    )
    changes = EntrySerializer(many=True, required=False, help_text="With 412: what you missed.")


class VersionRequired(exceptions.APIException):
    status_code = 428
    default_code = "version_required"
    default_detail = "Send the record's ETag in an If-Match header, so that no edit is overwritten."


def answer_error(error: Exception, context: Any) -> Response | None:
    if isinstance(error, DjangoValidationError):
        fields = error.update_error_dict({})
        errors = {name: DjangoValidationError(found).messages for name, found in fields.items()}
        if isinstance(error, LockedOut):
            response = _error(429, "throttled", "", errors)
            response["Retry-After"] = error.seconds
            return response
        return _error(400, "invalid", "", errors)
    if isinstance(error, exceptions.ValidationError):
        detail = error.detail if isinstance(error.detail, dict) else {"": error.detail}
        return _error(
            400, "invalid", "", {str(name): _flat(found) for name, found in detail.items()}
        )
    if isinstance(error, Refused):
        errors = {}
        for missing in error.missing:
            errors.setdefault(missing.field, []).append(missing.message)
        return _error(409, "refused", str(error), errors)
    if isinstance(error, Stale):
        response = _error(412, "stale", str(error))
        missed = Entry.objects.since(error.record, error.seen)
        response.data["changes"] = EntrySerializer(missed, many=True).data
        return response
    if isinstance(error, PermissionDenied):
        return _error(403, "permission_denied", str(error))
    if isinstance(error, OperationalError) and "pattern too complex" in str(error):
        # SQLite compares at most 50,000 bytes in any letter case, whichever name is looked up.
        return _error(400, "invalid", "A value is too long to be looked up.")
    if isinstance(error, Http404):
        return _error(404, "not_found", "There is no such record, or you cannot see it.")
    if isinstance(error, exceptions.APIException):
        response = _error(error.status_code, error.default_code, str(error.detail))
        if challenge := getattr(error, "auth_header", None):
            response["WWW-Authenticate"] = challenge
        if wait := getattr(error, "wait", None):
            response["Retry-After"] = wait
        return response
    return None


def _flat(detail: Any) -> list[str]:
    if isinstance(detail, dict | list):
        parts = detail.values() if isinstance(detail, dict) else detail
        return [message for part in parts for message in _flat(part)]
    # A message may quote half of a surrogate pair, which JSON in UTF-8 cannot carry.
    return [str(detail).encode(errors="replace").decode()]


def _error(
    status: int, code: str, detail: str, errors: dict[str, list[str]] | None = None
) -> Response:
    every, sentences = errors or {}, [detail]
    errors = {
        _cut(name, _LONGEST_NAME): [_cut(each, _LONGEST_MESSAGE) for each in found[:MOST_ERRORS]]
        for name, found in islice(every.items(), MOST_ERRORS)
    }
    for general in ("", NON_FIELD_ERRORS, "non_field_errors"):
        sentences += errors.pop(general, [])
    sentences += [f"{name}: {' '.join(messages)}" for name, messages in errors.items()]
    if len(every) > MOST_ERRORS or any(len(found) > MOST_ERRORS for found in every.values()):
        sentences.append("There are more errors than these.")
    return Response({"code": code, "detail": " ".join(sentences).strip(), "errors": errors}, status)


def _cut(text: str, longest: int) -> str:
    return text if len(text) <= longest else f"{text[: longest - 1]}…"
