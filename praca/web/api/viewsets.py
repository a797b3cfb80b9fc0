"""What every API route shares: versions, retries, lists and histories."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any, cast

from django.db.models import Model, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import metadata, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from praca.common import concealing, idempotency
from praca.journal.models import Entry
from praca.web.api.lists import Listing
from praca.web.api.output import EntrySerializer, VersionRequired

KEY = "[A-Za-z0-9_-]+"
DIGITS = "[0-9]{1,18}"


class Metadata(metadata.SimpleMetadata):
    """The answer to OPTIONS. Django REST framework's fails on routes without a serializer."""

    def determine_actions(self, request: Request, view: Any) -> dict[str, Any]:
        return super().determine_actions(request, view) if view.serializer_class else {}


class ViewSet(viewsets.GenericViewSet):
    metadata_class = Metadata
    lookup_value_regex = KEY
    versioned: tuple[str, ...] = ("partial_update",)  # The actions that need If-Match.
    harmless: tuple[str, ...] = ()  # POST actions that save nothing: open to a read-only token.
    secrets: tuple[str, ...] = ()  # Fields of an answer that are not kept for a retry.
    own_parameters: tuple[str, ...] = ()  # Those of a list that the route reads itself.

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        concealing.caller_known.send(type(self), request=request)
        if (
            (key := request.headers.get(idempotency.HEADER))
            and self.action
            and request.method in ("POST", "PATCH")
            and self.action not in self.harmless  # A receipt would be its only write.
        ):
            method = request.method.lower()
            setattr(self, method, partial(self._once, key, getattr(self, method)))

    def _once(
        self, key: str, handler: Callable[..., Response], request: Request, **kwargs: Any
    ) -> Response:
        first: list[Response] = []

        def write() -> dict[str, Any]:
            first.append(response := handler(request, **kwargs))
            headers = {"ETag": response["ETag"]} if response.has_header("ETag") else {}
            data = response.data
            if isinstance(data, dict):
                data = {name: None if name in self.secrets else data[name] for name in data}
            return {"data": data, "status": response.status_code, "headers": headers}

        digest = idempotency.request_digest(request.path, request.data)
        if request.method == "PATCH":
            # Only the very same edit is a retry: clients may use one key for a series of them.
            key = idempotency.digest(key, digest, request.headers.get("If-Match"))
        answer, repeated = idempotency.once(cast(Any, request.user), key, digest, write)
        if not repeated:
            return first[0]
        response = Response(**answer)
        response["Idempotent-Replayed"] = "true"
        return response

    def filter_queryset(self, queryset: Any) -> Any:
        return super().filter_queryset(queryset) if self.action == "list" else queryset

    def values(self, instance: Any = None, body: Any = None) -> dict[str, Any]:
        """The parsed body; of an edit, if `instance` is given."""
        serializer = (body or self.get_serializer_class())(
            instance,
            data=self.request.data,
            partial=instance is not None,
            context=self.get_serializer_context(),
        )
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)

    @property
    def seen(self) -> int:
        """The version in If-Match. Anything unreadable, `*` included, matches no version."""
        header = self.request.headers.get("If-Match", "").strip()
        if not header:
            raise VersionRequired
        match = re.fullmatch(r'(?:W/)?"?([0-9]{1,9})"?', header)
        return int(match[1]) if match else 0

    def version_of(self, row: Any) -> int | None:
        return getattr(row, "version", None)

    def show(self, row: Model, status: int = 200) -> Response:
        """The row as it now stands."""
        row = self.get_queryset().get(pk=row.pk)
        serializer = self.serializer_class or serializers.Serializer
        response = Response(serializer(row, context=self.get_serializer_context()).data, status)
        if version := self.version_of(row):
            response["ETag"] = f'"{version}"'
        return response

    def listing(self, serializer: Any) -> Listing:
        """The filters and orders of a list of these, beside any that the route has itself."""
        taken = [*self.own_parameters]
        if self.action == "list":
            taken += getattr(getattr(self, "filterset_class", None), "base_filters", ())
            taken += getattr(self, "filterset_fields", ())
        return Listing(serializer, taken)

    def show_list(self, rows: Any, serializer: Any, shown: Any = None) -> Response:
        """Filter, order and page the rows. `shown` turns a page into data, if not `serializer`."""
        listing = self.listing(serializer)
        page = self.paginate_queryset(
            listing.apply(concealing.shown(rows), self.request.query_params)
        )
        context = self.get_serializer_context()
        data = shown(page) if shown else serializer(page, many=True, context=context).data
        response = self.get_paginated_response(data)
        if listing.warnings:
            response.data["warnings"] = listing.warnings
        return response


class ReadViewSet(ViewSet):
    def list(self, request: Request, **kwargs: Any) -> Response:
        return self.show_list(self.filter_queryset(self.get_queryset()), self.serializer_class)

    def retrieve(self, request: Request, **kwargs: Any) -> Response:
        return self.show(self.get_object())


class RecordViewSet(ReadViewSet):
    def entries(self, record: Any) -> QuerySet[Entry]:
        return Entry.objects.about(record)

    @extend_schema(responses=EntrySerializer(many=True))
    @action(detail=True, filter_backends=[])
    def history(self, request: Request, **kwargs: Any) -> Response:
        """Every change, newest first."""
        return self.show_list(self.entries(self.get_object()), EntrySerializer)
