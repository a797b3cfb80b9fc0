from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from praca.common.errors import permitted
from praca.journal.models import Entry
from praca.problems.choices import ReportState
from praca.problems.permissions import ReportPermissions
from praca.problems.views.report import report_page
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.restrictions import selectors, services
from praca.restrictions.forms import GroupForm, RestrictionForm
from praca.restrictions.permissions import FOUNDERS, lacks_in_words, require_may_edit
from praca.web.pages import Done, form_page, paged


@project_page
def restricted_reports(request: ProjectRequest) -> HttpResponse:
    user, project = request.user, request.project
    page = paged(request, selectors.restricted_reports(user, project))
    context = {
        "page": page,
        "reports": [(each, ReportState(each.state).label) for each in page],
        "groups": [
            (group, lacks_in_words(group), permitted(require_may_edit, user, request.roles, group))
            for group in selectors.groups_in_full(project)
        ],
        "may_add": request.roles & FOUNDERS,
    }
    return render(request, "restrictions/list.html", context)


@project_page
def group_form(request: ProjectRequest, pk: int | None = None) -> HttpResponse:
    group = get_object_or_404(request.project.access_groups, pk=pk) if pk is not None else None
    if group:
        require_may_edit(request.user, request.roles, group)
    else:
        require_role(request.roles, FOUNDERS)
    back = reverse("restricted_reports", args=[request.project.key])

    def save(**values: Any) -> Done:
        if group:
            services.edit_group(request.user, group, **values)
        else:
            services.add_group(request.user, request.project, **values)
        return Done(back, "Saved.")

    return form_page(
        request,
        GroupForm,
        save,
        record=group,
        form_options={"instance": group},
        title=f"Edit {group}" if group else "Add a group",
        entries=group and Entry.objects.about(group),
        back=back,
    )


@report_page
def restrict(request: ProjectRequest, standing: ReportPermissions) -> HttpResponse:
    problem, present = standing.problem, selectors.group_of(standing.problem)

    def save(**values: Any) -> Done:
        services.restrict(request.user, problem, **values)
        done = f"Restricted to {values['group']}." if values["group"] else "Restriction lifted."
        return Done(problem.get_absolute_url(), done)

    offered = selectors.groups_with(request.user, request.project)
    return form_page(
        request,
        RestrictionForm,
        save,
        require=partial(services.require_may_restrict, standing),
        form_options={"offered": offered, "initial": {"group": present}},
        title="Change the restriction" if present else "Restrict the report",
        intro="Others will see only its number and state. It still counts and blocks. Reports that "
        "share its corrective action go with it. What was sent cannot be called back.",
        about=f"{problem}: {problem.title}",
        back=problem.get_absolute_url(),
    )
