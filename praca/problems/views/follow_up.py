"""What stays open on a signed report: its assignment, its links and dissent."""

from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from praca.problems import forms, services
from praca.problems.choices import LinkKind
from praca.problems.cross_project import cross_project_ties
from praca.problems.permissions import ReportPermissions
from praca.problems.selectors import problem_for
from praca.problems.services.dissent import require_may_answer
from praca.problems.services.linking import require_may_unlink
from praca.problems.views.editing import report_form
from praca.problems.views.report import report_page
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest
from praca.projects.roles import ASSURANCE
from praca.web.forms import ReasonForm


@report_page
def assign(request: ProjectRequest, standing: ReportPermissions) -> HttpResponse:
    write = partial(services.assign, request.user, standing.problem)
    options = {"instance": standing.problem}
    return report_form(
        request, standing, "assign", forms.AssignmentForm, write, form_options=options
    )


@report_page
def link(request: ProjectRequest, standing: ReportPermissions) -> HttpResponse:
    return report_form(
        request,
        standing,
        "link",
        forms.LinkForm,
        partial(services.link, request.user, standing.problem),
        record=None,
        form_options={"user": request.user},
        intro="For the same fault seen again before its fix, an engineer fills in "
        "“Occurrence of” in section E instead, and the two share one corrective action.",
        button="Link",
        done="Linked.",
    )


@report_page
def unlink(
    request: ProjectRequest, standing: ReportPermissions, kind: str, other: str
) -> HttpResponse:
    across = cross_project_ties(standing.problem, request.user).shown
    linked = (tie.other for tie in across if tie.other.number == other)
    target = next(linked, None) or problem_for(request.user, request.project, other)
    return report_form(
        request,
        standing,
        "link",
        ReasonForm,
        partial(services.unlink, request.user, standing.problem, kind, target),
        require=partial(require_may_unlink, standing, kind),
        record=None,
        title=f"Remove the link “{dict(LinkKind.choices).get(kind, kind)} {target}”",
        button="Remove",
        done="Link removed.",
    )


@report_page
def recurrence(request: ProjectRequest, standing: ReportPermissions, other: str) -> HttpResponse:
    require_role(request.roles, ASSURANCE)
    fixed = problem_for(request.user, request.project, other)
    return report_form(
        request,
        standing,
        "link",
        forms.RecurrenceForm,
        partial(services.link, request.user, standing.problem, target=fixed),
        record=None,
        template="problems/recurrence.html",
        title=f"Is this a recurrence of {fixed}?",
        pair=(standing.problem, fixed),
        fixed=fixed,
        actions=fixed.rows("actions"),
        button="Answer",
        done="Answered.",
    )


@report_page
def dissent(request: ProjectRequest, standing: ReportPermissions) -> HttpResponse:
    return report_form(
        request,
        standing,
        "dissent",
        forms.DissentForm,
        partial(services.record_dissent, request.user, standing.problem),
        record=None,
        intro="It stays with the report and prints with it. It cannot be changed or withdrawn, "
        "and the report cannot be closed or voided until it is answered.",
        button="Record the dissent",
        done="Dissent recorded.",
    )


@report_page
def answer(request: ProjectRequest, standing: ReportPermissions, pk: int) -> HttpResponse:
    row = get_object_or_404(standing.problem.dissents, pk=pk)
    return report_form(
        request,
        standing,
        "answer_dissent",
        forms.AnswerForm,
        partial(services.answer_dissent, request.user, row),
        require=partial(require_may_answer, standing, row),
        record=None,
        intro=f"{row.written_by} wrote:\n\n{row.text}",
        button="Answer",
        done="Answered.",
    )
