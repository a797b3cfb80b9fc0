from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.safestring import mark_safe

from praca.management_report import chart
from praca.management_report.figures import monthly_report
from praca.management_report.files import report_file
from praca.management_report.months import read_month, shifted
from praca.management_report.tables import BASIS, period_in_words, tables
from praca.projects.decorators import ProjectRequest, project_page

_PAGE = "management_report/report.html"


@project_page
def management_report(request: ProjectRequest, extension: str = "") -> HttpResponse:
    typed = request.GET.get("month", "")
    try:
        month = read_month(typed)
    except ValidationError as error:
        return render(request, _PAGE, {"month": typed, "error": error.messages[0]}, status=400)
    report = monthly_report(request.project, month)
    if extension:
        return report_file(request.user, report, extension)
    context = {
        "month": f"{month:%Y-%m}",
        "earlier": f"{shifted(month, -1):%Y-%m}",
        "later": report.months.complete and f"{shifted(month, 1):%Y-%m}",
        "period": period_in_words(report),
        "total": report.total,
        "tables": tables(request.user, report),
        "chart": mark_safe(chart.trend_chart(report, chart.ON_PAGE)),
        "basis": BASIS,
    }
    return render(request, _PAGE, context)
