from django.http import HttpResponse

from praca.eight_d.printing import printed_8d
from praca.projects.decorators import ProjectRequest, project_page


@project_page
def eight_d(request: ProjectRequest, number: str) -> HttpResponse:
    return printed_8d(request.user, request.project, number)
