from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from praca.exports.listing import ExportTable, Selection
from praca.problems.permissions import ReportPermissions
from praca.problems.services.deadlines import record_met, require_may_record
from praca.procedure.forms import DeadlineForm
from praca.procedure.status_list import STATUS_LIST
from praca.projects.decorators import ProjectRequest, project_page
from praca.web.pages import Done, form_page, paged


@project_page
def record(request: ProjectRequest, pk: int) -> HttpResponse:
    deadline = get_object_or_404(request.project.deadlines.visible_to(request.user), pk=pk)
    problem = deadline.problem
    standing = ReportPermissions(problem, request.user, request.roles)

    def save(**values: Any) -> Done:
        return Done(record_met(request.user, deadline, **values).get_absolute_url(), "Recorded.")

    return form_page(
        request,
        DeadlineForm,
        save,
        record=deadline,
        require=partial(require_may_record, standing, deadline),
        form_options={
            "instance": deadline,
            "initial": {"met_on": deadline.met_on or timezone.localdate()},
        },
        title=deadline.get_kind_display(),
        intro=f"Due on {deadline.due_on}.",
        about=f"{problem}: {problem.title}",
        back=problem.get_absolute_url(),
        button="Record",
    )


@project_page
def status_list(request: ProjectRequest) -> HttpResponse:
    try:
        page = paged(request, Selection(STATUS_LIST, request).rows())
    except ValidationError as error:
        context: dict[str, Any] = {"faults": error.message_dict}
        return render(request, "procedure/status_list.html", context, status=400)
    shown = STATUS_LIST.rows(request).filter(pk__in=[each.pk for each in page])
    table = ExportTable(STATUS_LIST, shown, request.project)
    context = {
        "page": page,
        "lines": [dict(zip(table.names, cells, strict=True)) for cells in table.cells()],
        "today": timezone.localdate(),
    }
    return render(request, "procedure/status_list.html", context)
