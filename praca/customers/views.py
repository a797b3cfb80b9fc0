from functools import partial
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404

from praca.common.errors import Refused
from praca.customers import forms, services, subjects
from praca.customers.models import BY_GUEST, BY_LETTER, MEANINGS, CustomerApproval, about
from praca.guests.access import GuestRequest, guest_page
from praca.problems.permissions import ReportPermissions
from praca.problems.views.report import report_page
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest
from praca.web.pages import Done, form_page


def _subject(request: ProjectRequest, standing: ReportPermissions) -> subjects.Subject:
    """The report, unless the query names a `waiver` or a `decision` of it by id."""
    problem = standing.problem
    rows: Any
    for name, rows in (("waiver", problem.waivers), ("decision", problem.article_decisions)):
        if pk := request.GET.get(name):
            if not (pk.isascii() and pk.isdecimal() and len(pk) < 10):
                raise Http404
            found: subjects.Subject = get_object_or_404(rows, pk=pk)
            return found
    return problem


def _form(
    request: ProjectRequest, standing: ReportPermissions, form: Any, write: Any, **context: Any
) -> HttpResponse:
    require_role(standing.roles, services.LIAISON)
    problem, done = standing.problem, context.pop("done")
    back = problem.get_absolute_url()

    def save(**values: Any) -> Done:
        write(**values)
        return Done(f"{back}#customer", done)

    context |= {"about": f"{problem}: {problem.title}", "back": back}
    return form_page(request, form, save, template="customers/form.html", **context)


@report_page
def notify(request: ProjectRequest, standing: ReportPermissions) -> HttpResponse:
    return _form(
        request,
        standing,
        forms.NotifyForm,
        partial(services.notify_customer, request.user, standing.problem),
        done="The customer is notified.",
        title="Notify the customer",
        button="Notify",
    )


@report_page
def ask(request: ProjectRequest, standing: ReportPermissions) -> HttpResponse:
    subject = _subject(request, standing)
    return _form(
        request,
        standing,
        forms.AskForm,
        partial(services.ask_customer, request.user, subject),
        done="The customer is asked.",
        record=subject,
        require=partial(subjects.require_due, subject),
        title="Ask for the customer’s approval",
        heading=f"{about(subject)}, as the customer will see it",
        terms=subjects.terms_of(subject),
        button="Ask",
    )


@report_page
def record_letter(request: ProjectRequest, standing: ReportPermissions) -> HttpResponse:
    services.require_may_record(standing)
    subject, problem = _subject(request, standing), standing.problem

    def require() -> None:
        subjects.require_due(subject)
        if not problem.rows("attachments"):
            raise Refused("First add the letter from the report’s Add menu, as a file or addendum.")

    return _form(
        request,
        standing,
        forms.LetterForm,
        partial(services.record_letter, request.user, subject),
        done="The customer’s approval is recorded.",
        record=subject,
        require=require,
        form_options={"instance": CustomerApproval(problem=problem)},
        title="Record the customer’s written approval",
        heading=about(subject),
        terms=subjects.terms_of(subject),
        meaning=MEANINGS[BY_LETTER],
        button="Sign",
    )


@guest_page
def answer(request: GuestRequest, pk: int) -> HttpResponse:
    problem = request.share.problem
    row = get_object_or_404(problem.customer_approvals, pk=pk, guest=request.user)

    def save(**values: Any) -> Done:
        services.answer_request(request.user, row, **values)
        return Done(row.get_absolute_url(), "Your answer is signed.")

    return form_page(
        request,
        forms.AnswerForm,
        save,
        record=row,
        require=partial(services.require_answerable, row),
        template="customers/form.html",
        title="Your approval",
        about=str(problem),
        back=problem.get_absolute_url(),
        heading=row.about,
        terms=row.terms,
        meaning=MEANINGS[BY_GUEST],
        button="Sign",
    )
