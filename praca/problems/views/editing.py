"""The forms that change a report's content."""

from collections.abc import Callable
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone

from praca.problems import forms, services
from praca.problems.authorship import AUTHORING_STEPS, authorship_warning
from praca.problems.models import Comment, CorrectiveAction, Problem
from praca.problems.next_step import short_form_link, step_link
from praca.problems.permissions import ReportPermissions
from praca.problems.sections import ROWS
from praca.problems.services.editing import FIXED_FOR_REPORTERS
from praca.problems.views.report import report_page
from praca.problems.workflow import STEPS
from praca.projects.decorators import ProjectRequest
from praca.web.forms import PageForm, ReasonForm
from praca.web.pages import Done, form_page

_EDIT_FORMS: dict[str, type[PageForm]] = {
    "edit_filing": forms.FinderForm,
    "edit_analysis": forms.AnalysisForm,
    "set_final_code": forms.FinalCodeForm,
}
_ROW_FORMS: dict[str, tuple[type[PageForm], str]] = {
    "actions": (forms.ActionForm, "corrective action"),
    "parts": (forms.PartForm, "defective part"),
    "damage_effects": (forms.DamageForm, "damage worksheet line"),
}


def report_form(
    request: ProjectRequest,
    standing: ReportPermissions,
    step: str,
    form_class: type[PageForm],
    write: Callable[..., Any],
    /,
    *,
    action: CorrectiveAction | None = None,
    done: str = "Saved.",
    **context: Any,
) -> HttpResponse:
    problem = standing.problem
    back = problem.get_absolute_url()

    def save(**values: Any) -> Done:
        outcome = write(**values)
        return outcome if isinstance(outcome, Done) else Done(back, done)

    defaults: dict[str, Any] = {
        "title": STEPS[step].label,
        "require": lambda: standing.require(step, action),
        "record": problem,
        "about": f"{problem}: {problem.title}",
        "back": back,
        "warning": step in AUTHORING_STEPS and authorship_warning(standing),
    }
    return form_page(request, form_class, save, **defaults | context)


@report_page
def edit(request: ProjectRequest, standing: ReportPermissions, step: str) -> HttpResponse:
    def write(**values: Any) -> Done | None:
        problem = services.edit_with_action(request.user, standing.problem, **values)
        return _on_to_review(problem) if "then_review" in request.POST else None

    return report_form(
        request,
        standing,
        step,
        _EDIT_FORMS[step],
        write,
        form_options={"instance": standing.problem, "without": standing.fixed_fields},
        intro=FIXED_FOR_REPORTERS if standing.fixed_fields else "",
        template="web/form.html" if step == "edit_filing" else "problems/analysis.html",
        problem=standing.problem,
        short_form=step == "edit_analysis" and short_form_link(standing),
    )


def _on_to_review(problem: Problem) -> Done:
    if any(STEPS["send_to_review"].guard(problem)):
        return Done(problem.get_absolute_url(), "Saved. Review still needs what is listed below.")
    return Done(step_link(problem, "send_to_review").url, "Saved.")


def _row(standing: ReportPermissions, relation: str, pk: int | None) -> Any:
    if relation not in ROWS:
        raise Http404
    return None if pk is None else get_object_or_404(getattr(standing.problem, relation), pk=pk)


@report_page
def row_form(
    request: ProjectRequest, standing: ReportPermissions, relation: str, pk: int | None = None
) -> HttpResponse:
    row = _row(standing, relation, pk)
    form_class, noun = _ROW_FORMS[relation]

    def write(version: int, **values: Any) -> None:
        if row:
            services.edit_row(request.user, row, version, **values)
        else:
            services.add_row(request.user, standing.problem, version, ROWS[relation], **values)

    return report_form(
        request,
        standing,
        "edit_analysis",
        form_class,
        write,
        form_options={"instance": row},
        title=f"{'Edit the' if row else 'Add a'} {noun}",
    )


@report_page
def strike_row(
    request: ProjectRequest, standing: ReportPermissions, relation: str, pk: int
) -> HttpResponse:
    row = _row(standing, relation, pk)
    return report_form(
        request,
        standing,
        "edit_analysis",
        ReasonForm,
        lambda **values: services.remove_row(request.user, row, **values),
        title=f"Strike out “{row}”",
        intro="It stays in the report’s history.",
        button="Strike out",
    )


@report_page
def complete_action(request: ProjectRequest, standing: ReportPermissions, pk: int) -> HttpResponse:
    action = _row(standing, "actions", pk)
    initial = {"done_date": action.done_date or timezone.localdate()}
    return report_form(
        request,
        standing,
        "complete_action",
        forms.CompletionForm,
        lambda **values: services.complete_action(request.user, action, **values),
        action=action,
        form_options={"instance": action, "initial": initial},
        intro=action.text,
    )


@report_page
def comment(request: ProjectRequest, standing: ReportPermissions) -> HttpResponse:
    return report_form(
        request,
        standing,
        "comment",
        forms.CommentForm,
        lambda **values: services.add_comment(request.user, standing.problem, **values),
        form_options={"instance": Comment(problem=standing.problem)},
        record=None,
        button="Add the comment",
        done="Comment added.",
    )
