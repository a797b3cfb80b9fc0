from django.http import HttpResponse

from praca.common.fields import LONGEST_TEXT
from praca.problems.long_text import LongTextWriter
from praca.problems.models import Comment, Problem
from praca.problems.selectors import problem_for
from praca.projects.decorators import ProjectRequest, project_page


@project_page
def preview_text(request: ProjectRequest) -> HttpResponse:
    """How a long text will look. Writes nothing; it takes a POST as the text can be long."""
    problem = Problem(project=request.project)
    if number := request.GET.get("report"):
        problem = problem_for(request.user, request.project, number)
    text = request.POST.get("text", "")[:LONGEST_TEXT]
    row = Comment(text=text, markdown=request.POST.getlist("markdown"))
    return HttpResponse(LongTextWriter(problem).html(row, "text"))
