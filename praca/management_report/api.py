from typing import Any

from django.http import HttpResponse
from django.urls import re_path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from praca.attachments.negotiation import FileOrJSON
from praca.management_report.figures import LABELS, MonthlyReport, monthly_report
from praca.management_report.files import EXTENSIONS, report_file
from praca.management_report.months import read_month
from praca.management_report.tables import MOST_REPEATS, visible_repeats
from praca.projects.viewsets import IN_PROJECT, InProjectViewSet
from praca.suppliers.api.suppliers import ScorecardSerializer, scorecard_data

_MONTH = [OpenApiParameter("month", description="YYYY-MM. The last whole month, if left out.")]


class MonthFiguresSerializer(serializers.Serializer):
    def get_fields(self) -> Any:
        fields: Any = {"name": serializers.CharField(help_text="Of the month, or of the class.")}
        for name in LABELS:
            fractional = name == "cost" or name.endswith("_median")
            kind = serializers.FloatField if fractional else serializers.IntegerField
            fields[name] = kind(allow_null=name.endswith(("_median", "_p90")))
        return fields


class DeadlinesMetSerializer(serializers.Serializer):
    deadline = serializers.CharField()
    due = serializers.IntegerField()
    met = serializers.IntegerField()


class RepeatProblemSerializer(serializers.Serializer):
    number = serializers.CharField()
    title = serializers.CharField()
    repeats = serializers.CharField()


class MonthlyReportSerializer(serializers.Serializer):
    month = serializers.CharField()
    as_of = serializers.DateField(help_text="Its last day, or today.")
    total = MonthFiguresSerializer()
    classes = MonthFiguresSerializer(many=True)
    trend = MonthFiguresSerializer(many=True)
    deadlines = DeadlinesMetSerializer(many=True)
    repeats = RepeatProblemSerializer(
        many=True, help_text=f"The first {MOST_REPEATS} that you may see."
    )
    scorecard = ScorecardSerializer()


def _asked_for(view: InProjectViewSet) -> MonthlyReport:
    return monthly_report(view.project, read_month(view.request.query_params.get("month", "")))


class MonthlyReportViewSet(InProjectViewSet):
    @extend_schema(
        operation_id="management_report", parameters=_MONTH, responses=MonthlyReportSerializer
    )
    def retrieve(self, request: Request, **kwargs: Any) -> Response:
        """The monthly management report."""
        report = _asked_for(self)
        months = zip(report.months.firsts, report.trend, strict=True)
        trend = [{"name": f"{first:%Y-%m}", **figures} for first, figures in months]
        data = {
            "month": trend[-1]["name"],
            "as_of": report.months.lasts[-1],
            "total": trend[-1],
            "classes": [{"name": name, **figures} for name, figures in report.classes],
            "trend": trend,
            "deadlines": [
                {"deadline": kind, "due": due, "met": met} for kind, due, met in report.deadlines
            ],
            "repeats": [
                {"number": number, "title": title, "repeats": earlier}
                for number, title, earlier in visible_repeats(self.user, report)
            ],
            "scorecard": scorecard_data(report.suppliers),
        }
        return Response(MonthlyReportSerializer(data).data)


class MonthlyReportFileViewSet(InProjectViewSet):
    content_negotiation_class = FileOrJSON

    @extend_schema(
        parameters=_MONTH,
        responses={(200, "application/octet-stream"): OpenApiTypes.BINARY},
    )
    def retrieve(self, request: Request, extension: str, **kwargs: Any) -> HttpResponse:
        """The monthly management report as a PDF/A or a workbook."""
        return report_file(self.user, _asked_for(self), extension)


urlpatterns = [
    re_path(
        rf"^{IN_PROJECT}/management-report/$",
        MonthlyReportViewSet.as_view({"get": "retrieve"}),
        name="api-management-report",
    ),
    *(
        re_path(
            rf"^{IN_PROJECT}/management-report\.{each}$",
            MonthlyReportFileViewSet.as_view({"get": "retrieve"}),
            {"extension": each},
            f"api-management-report-{each}",
        )
        for each in EXTENSIONS
    ),
]
