"""Suppliers, their spellings and the scorecard."""

from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from praca.accounts.api.fields import UsernameField
from praca.attachments.negotiation import FileOrJSON
from praca.common.database import consistent_reads
from praca.common.orm.related import with_related
from praca.projects.models import Project
from praca.projects.roles import CONTRIBUTORS
from praca.projects.viewsets import InProjectRecordViewSet, InProjectViewSet
from praca.suppliers.files import scorecard_file
from praca.suppliers.forms import PeriodForm
from praca.suppliers.matching import propose, spellings_in_use
from praca.suppliers.models import Supplier
from praca.suppliers.scorecard import LABELS, Scorecard, scorecard
from praca.suppliers.services import suppliers as services
from praca.web.api.input import InputSerializer, NamedRecordField, RecordSerializer
from praca.web.api.viewsets import DIGITS

_PERIOD = [
    OpenApiParameter("date_from", OpenApiTypes.DATE, description="365 days in all, if left out."),
    OpenApiParameter("date_to", OpenApiTypes.DATE, description="Today, if left out."),
]


class SupplierName(NamedRecordField):
    named_by = "name"

    def find(self, project: Project, name: str) -> Supplier | None:
        exact = project.suppliers.filter(name=name).first()
        return exact or project.suppliers.filter(name__iexact=name).first()


class SupplierSerializer(RecordSerializer):
    guests = serializers.ListField(child=UsernameField(), required=False, max_length=200)
    spellings = serializers.ListField(
        child=serializers.CharField(), source="spelled", read_only=True
    )

    class Meta:
        model = Supplier
        fields = ("id", *Supplier.FIELDS, "guests", "spellings")


class SpellingInputSerializer(InputSerializer):
    spelling = serializers.CharField(max_length=200, trim_whitespace=False)


class SupplierViewSet(InProjectRecordViewSet):
    serializer_class = SupplierSerializer
    queryset = Supplier.objects.none()
    lookup_value_regex = DIGITS
    write_roles = CONTRIBUTORS

    def get_queryset(self) -> Any:
        return with_related(self.project.suppliers.all(), "guest_rows__guest", "spellings")

    def create(self, request: Request, **kwargs: Any) -> Response:
        return self.show(services.add_supplier(self.user, self.project, **self.values()), 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        row = self.get_object()
        return self.show(services.edit_supplier(self.user, row, self.seen, **self.values(row)))

    @extend_schema(request=SpellingInputSerializer)
    @action(["POST"], detail=True)
    def match(self, request: Request, **kwargs: Any) -> Response:
        """Confirm that a spelling in use means this supplier."""
        row, text = self.get_object(), self.values(body=SpellingInputSerializer)["spelling"]
        services.match_spellings(self.user, self.project, [(text, row)])
        return self.show(row)

    @extend_schema(request=SpellingInputSerializer)
    @action(["POST"], detail=True)
    def unmatch(self, request: Request, **kwargs: Any) -> Response:
        row, text = self.get_object(), self.values(body=SpellingInputSerializer)["spelling"]
        if not (match := row.spellings.filter(text=text, removed=False).first()):
            raise ValidationError({"spelling": f"This is not matched to {row}."})
        services.undo_match(self.user, match)
        return self.show(row)


class SpellingInUseSerializer(serializers.Serializer):
    spelling = serializers.CharField(source="text")
    parts = serializers.IntegerField()
    lots = serializers.IntegerField()
    discrepancies = serializers.IntegerField()
    supplier = serializers.CharField(source="match.supplier", allow_null=True)
    proposed = serializers.CharField(allow_null=True)
    near = serializers.BooleanField(help_text="Whether the proposal rests on a near spelling.")


class SpellingViewSet(InProjectViewSet):
    serializer_class = SpellingInUseSerializer
    filter_backends = ()

    def list(self, request: Request, **kwargs: Any) -> Response:
        """How defective parts, lots and minor discrepancies spell their suppliers."""
        page: Any = self.paginate_queryset(spellings_in_use(self.user, self.project))
        rows = SpellingInUseSerializer(propose(self.project, page), many=True)
        return self.get_paginated_response(rows.data)


class SupplierFiguresSerializer(serializers.Serializer):
    def get_fields(self) -> Any:
        fields: Any = {name: serializers.IntegerField() for name in LABELS}
        return fields | {
            "supplier": serializers.CharField(required=False),
            "cost": serializers.FloatField(),
            "median_days_to_answer": serializers.FloatField(allow_null=True),
        }


class ScorecardSerializer(serializers.Serializer):
    date_from = serializers.DateField()
    date_to = serializers.DateField()
    suppliers = SupplierFiguresSerializer(many=True)
    total = SupplierFiguresSerializer()


def scorecard_data(card: Scorecard) -> dict[str, Any]:
    rows = [{"supplier": supplier.name, **figures} for supplier, figures in card.rows]
    first, last = card.period
    return {"date_from": first, "date_to": last, "suppliers": rows, "total": card.total}


def _asked_for(view: InProjectViewSet) -> Scorecard:
    form = PeriodForm(view.request.query_params)
    if not form.is_valid():
        raise ValidationError(form.errors.as_data())
    with consistent_reads():
        return scorecard(view.project, form.period)


class ScorecardViewSet(InProjectViewSet):
    @extend_schema(
        operation_id="supplier_scorecard", parameters=_PERIOD, responses=ScorecardSerializer
    )
    def retrieve(self, request: Request, **kwargs: Any) -> Response:
        """Each supplier's figures over a period."""
        return Response(ScorecardSerializer(scorecard_data(_asked_for(self))).data)


class ScorecardFileViewSet(InProjectViewSet):
    content_negotiation_class = FileOrJSON

    @extend_schema(
        operation_id="supplier_scorecard_file",
        parameters=_PERIOD,
        responses={(200, "application/octet-stream"): OpenApiTypes.BINARY},
    )
    def retrieve(self, request: Request, extension: str, **kwargs: Any) -> HttpResponse:
        """The scorecard as CSV or a workbook."""
        return scorecard_file(self.project, _asked_for(self), extension)
