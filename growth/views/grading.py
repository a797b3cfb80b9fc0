from collections.abc import Callable
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from growth import services
from growth.forms.grading import FactorForm, GradingForm, NewFactorForm, field_of
from growth.ledger.fix_record import fix_record
from growth.models import Graded
from growth.services import grading, starter_scales
from growth.views.campaigns import editable_campaign
from praca.common.wording import several
from praca.journal.models import Entry
from praca.problems.permissions import ReportPermissions
from praca.problems.selectors import problem_for
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.web.forms import PageForm
from praca.web.pages import Done, form_page


@project_page
def factors(request: ProjectRequest) -> HttpResponse:
    found = list(request.project.factors.all())
    context = {
        "subjects": [(s.label, [each for each in found if each.subject == s]) for s in Graded],
        "editable": request.roles & grading.FACTOR_KEEPERS,
        "starters": grading.missing_starter_factors(request.project),
        "starters_note": starter_scales.NOTE,
    }
    return render(request, "growth/factors.html", context)


@project_page
def add_starter_factors(request: ProjectRequest) -> HttpResponse:
    require_role(request.roles, grading.FACTOR_KEEPERS)
    back = reverse("factors", args=[request.project.key])

    def save() -> Done:
        added = services.add_starter_factors(request.user, request.project)
        return Done(back, f"Added {several(len(added), 'factor')}.")

    return form_page(
        request,
        PageForm,
        save,
        title="Add the starter scales",
        intro=starter_scales.NOTE,
        button="Add them",
        back=back,
    )


@project_page
def factor_form(request: ProjectRequest, pk: int | None = None) -> HttpResponse:
    require_role(request.roles, grading.FACTOR_KEEPERS)
    factor = None if pk is None else get_object_or_404(request.project.factors, pk=pk)
    back = reverse("factors", args=[request.project.key])

    def save(**values: Any) -> Done:
        write: Any = services.edit_factor if factor else services.add_factor
        return Done(back, f"Saved “{write(request.user, factor or request.project, **values)}”.")

    return form_page(
        request,
        FactorForm if factor else NewFactorForm,
        save,
        record=factor,
        form_options={"instance": factor},
        title=f"Edit “{factor}”" if factor else "Add a factor",
        back=back,
        entries=factor and Entry.objects.about(factor),
    )


@project_page
def grade_in_campaign(
    request: ProjectRequest, key: str, parts: str = "", pk: int = 0
) -> HttpResponse:
    campaign = editable_campaign(request, key)
    return _grade(
        request, get_object_or_404(getattr(campaign, parts), pk=pk) if parts else campaign
    )


@project_page
def grade_fix(request: ProjectRequest, number: str) -> HttpResponse:
    problem = problem_for(request.user, request.project, number)
    standing = ReportPermissions(problem, request.user, request.roles)
    standing.require_role("edit_analysis")
    record = fix_record(request.project)
    return _grade(request, problem, lambda: standing.require("edit_analysis"), fix_record=record)


def _grade(
    request: ProjectRequest,
    target: grading.Target,
    allowed: Callable[[], object] = lambda: None,
    **context: Any,
) -> HttpResponse:
    subject, record = grading.subject_of(target), grading.record_of(target)
    in_use = grading.factors_in_use(request.project, subject)

    def save(version: int, rationale: str, **chosen: str) -> Done:
        grades = {factor.name: chosen[field_of(factor)] for factor in in_use}
        made, change = services.grade(
            request.user, target, version, grades=grades, rationale=rationale
        )
        waits = " It takes effect when S&MA signs it." if change else ""
        return Done((change or record).get_absolute_url(), f"Graded as {made.result}.{waits}")

    return form_page(
        request,
        GradingForm,
        save,
        record=record,
        require=lambda: (allowed(), grading.require_factors(request.project, subject)),
        form_options={"factors": in_use},
        template="growth/grade.html",
        title=f"Grade the {str(subject.label).lower()} of {target}",
        intro="The result is the weighted mean of the ranges that you choose.",
        button="Use the result",
        about=record,
        back=record.get_absolute_url(),
        **context,
    )


@project_page
def fixes(request: ProjectRequest) -> HttpResponse:
    return render(request, "growth/fixes.html", {"fix_record": fix_record(request.project)})
