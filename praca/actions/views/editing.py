"""The forms that add and change actions."""

from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme

from praca.actions import forms
from praca.actions.selectors import register
from praca.problems.action_permissions import require_may
from praca.problems.authorship import authorship_warning
from praca.problems.choices import ActionType
from praca.problems.forms import ActionForm, CompletionForm
from praca.problems.minutes import require_open
from praca.problems.permissions import ReportPermissions
from praca.problems.services import actions as services
from praca.problems.views.editing import report_form
from praca.problems.views.report import report_page
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.roles import CONTRIBUTORS
from praca.web.forms import ReasonForm
from praca.web.pages import Done, form_page

# By verb: the form, the service, the title and the button.
_CHANGES: dict[str, tuple[Any, Any, str, str]] = {
    "complete": (CompletionForm, services.complete_any_action, "Mark the action done", "Save"),
    "reschedule": (
        forms.RescheduleForm,
        services.reschedule_action,
        "Reschedule the action",
        "Reschedule",
    ),
    "edit": (forms.RewordForm, services.edit_action, "Edit the action", "Save"),
    "strike": (ReasonForm, services.strike_action, "Strike out the action", "Strike out"),
}


@report_page
def add_to_report(request: ProjectRequest, standing: ReportPermissions) -> HttpResponse:
    return report_form(
        request,
        standing,
        "add_other_action",
        forms.OtherActionForm,
        partial(services.add_action, request.user, standing.problem),
        form_options={"initial": {"type": ActionType.CONTAINMENT}},
        button="Add the action",
        done="Action added.",
    )


@project_page
def raise_at_meeting(request: ProjectRequest, number: int) -> HttpResponse:
    require_role(request.roles, CONTRIBUTORS)
    meeting = get_object_or_404(request.project.meetings, number=number)
    back = meeting.get_absolute_url()

    def save(**values: Any) -> Done:
        services.raise_action(request.user, meeting, **values)
        return Done(f"{back}#actions", "Action raised.")

    heard = [row.problem for row in meeting.reviewed] or [i.problem for i in meeting.agenda.all()]
    initial = {"type": ActionType.FOLLOW_UP, "problem": heard[0] if len(heard) == 1 else None}
    return form_page(
        request,
        forms.MeetingActionForm,
        save,
        require=partial(require_open, meeting),
        form_options={"initial": initial},
        title="Raise an action",
        about=meeting,
        button="Raise the action",
        back=back,
    )


@project_page
def change(request: ProjectRequest, pk: int, verb: str) -> HttpResponse:
    user = request.user
    action = get_object_or_404(register(user, request.project), pk=pk)
    form_class, service, title, button = _CHANGES[verb]
    back = request.GET.get("next", "")
    if not (back.startswith("/") and url_has_allowed_host_and_scheme(back, None)):
        back = action.get_absolute_url()

    def save(**values: Any) -> Done:
        service(user, action, **values)
        return Done(back, "Saved.")

    options: dict[str, Any] = {} if verb == "strike" else {"instance": action}
    if verb == "complete":
        options["initial"] = {"done_date": action.done_date or timezone.localdate()}
    authors = action.is_corrective and verb != "reschedule"
    return form_page(
        request,
        ActionForm if authors and verb == "edit" else form_class,
        save,
        record=action.subject,
        require=partial(require_may, verb, action, user, request.roles),
        form_options=options,
        warning=authors
        and authorship_warning(ReportPermissions(action.problem, user, request.roles)),
        title=title,
        intro="" if verb == "edit" else action.text,
        about=action.subject,
        button=button,
        back=back,
    )
