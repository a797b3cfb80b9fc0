from django.http import HttpResponse

from praca.printing.report import printed_report
from praca.projects.decorators import ProjectRequest, project_page


@project_page
def report_pdf(request: ProjectRequest, number: str) -> HttpResponse:
    return printed_report(request.user, request.project, number)
