"""Adding many people: a preview, and then the same form again to confirm it."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect, render

from praca.accounts.models import Invitation
from praca.common.errors import Refused
from praca.projects.access import require_role
from praca.projects.add_people import add_people, plan_people
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.people_upload import text_of_list
from praca.projects.roles import ADMINS, Role
from praca.web.forms import PageForm


class PeopleForm(PageForm):
    text = forms.CharField(
        label="People",
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 8, "class": "data", "spellcheck": "false", "wrap": "off"}),
        help_text="A line for each: user name, full name, email, roles. With a first line that "
        "names the columns, they can be in any order. Or paste addresses from a mail program.",
    )
    file = forms.FileField(
        label="Or a file", required=False, help_text="CSV, XLSX, XLS or ODS, with a header."
    )
    roles = forms.MultipleChoiceField(
        label="Roles for the lines that have none",
        required=False,
        choices=Role.choices,
        widget=forms.CheckboxSelectMultiple,
    )


@project_page
def add_many(request: ProjectRequest) -> HttpResponse:
    require_role(request.roles, ADMINS)
    form = PeopleForm(request.POST, request.FILES) if request.method == "POST" else PeopleForm()
    context: dict[str, Any] = {}
    if form.is_valid():
        values = form.cleaned_data
        try:
            text, roles = text_of_list(values["text"], values["file"]), values["roles"]
        except ValidationError as error:
            form.add_error(None, error)
        else:
            plan = plan_people(request.user, request.project, text, roles)
            if (seen := request.POST.get("fingerprint")) and not plan.faults:
                try:
                    return _add(request, text, roles, seen)
                except (Refused, ValidationError) as refusal:
                    context["refusal"] = refusal if isinstance(refusal, Refused) else None
                    plan = plan_people(request.user, request.project, text, roles)
            # A file's rows go into the box, where they can be mended.
            form, context["plan"] = PeopleForm(initial={"text": text, "roles": roles}), plan
    faulty = form.errors or ("plan" in context and context["plan"].faults)
    status = 400 if faulty else 409 if context.get("refusal") else 200
    return render(request, "projects/add_people.html", {**context, "form": form}, status=status)


def _add(request: ProjectRequest, text: str, roles: list[str], seen: str) -> HttpResponse:
    plan, _ = add_people(request.user, request.project, text, roles, seen=seen)
    done = plan.summary if plan.changes else "Everyone on the list has those roles."
    messages.success(request, f"Saved the members of {request.project}. {done}")
    # Not only those just made: after a double click, the first request made them.
    names = [each.account.username for each in plan.additions]
    if Invitation.objects.open().filter(invited_by=request.user, user__username__in=names).exists():
        return redirect("invitations")
    return redirect("members", request.project.key)
