from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone

from praca.accounts.services import require_site_admin
from praca.journal.filters import HistoryFilter
from praca.journal.models import Entry
from praca.projects import forms, services
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.history_page import offer_choices
from praca.projects.outline import MOST_ROWS, Outline
from praca.projects.roles import ADMINS, SIGNERS, TREE_EDITORS
from praca.projects.stand_ins import appoints_for_others
from praca.projects.unit_items import misfit_warnings
from praca.web.pages import Done, form_page, paged


def new_project(request: ProjectRequest) -> HttpResponse:
    require_site_admin(request.user)

    def save(**values: Any) -> Done:
        project = services.create_project(request.user, approve_inputs=True, **values)
        return Done(reverse("members", args=[project.key]), f"Created {project}. Now add its team.")

    back = reverse("home")
    return form_page(
        request, forms.NewProjectForm, save, title="New project", button="Create", back=back
    )


@project_page
def edit_project(request: ProjectRequest) -> HttpResponse:
    require_role(request.roles, ADMINS)
    project, back = request.project, request.project.get_absolute_url()

    def save(**values: Any) -> Done:
        services.edit_project(request.user, project, **values)
        return Done(back, "Saved.")

    return form_page(
        request,
        forms.ProjectForm,
        save,
        record=project,
        form_options={"instance": project},
        title="Edit the project",
        back=back,
    )


@project_page
def history(request: ProjectRequest) -> HttpResponse:
    entries = Entry.objects.filter(chain=request.project.pk)
    found = HistoryFilter(request.GET, entries, request=request)
    context = {
        "chips": offer_choices(found),
        "filters": found.form,
        "ignored": [name for name in request.GET if name not in (*found.filters, "page")],
        # A filter that cannot be read must not pass for one that matched everything.
        "entries": paged(request, found.qs if found.is_valid() else entries.none()),
    }
    return render(request, "projects/history.html", context)


@project_page
def entry_subject(request: ProjectRequest, pk: int) -> HttpResponse:
    return redirect(get_object_or_404(Entry, chain=request.project.pk, pk=pk).read_subject())


@project_page
def members(request: ProjectRequest) -> HttpResponse:
    project = request.project
    current = project.stand_ins.filter(ended=False, last_day__gte=timezone.localdate())
    appoints = appoints_for_others(request.user, project)
    people = project.memberships.current().select_related("user")
    context = {
        "members": [each for each in people if each.active],
        "guests": [each for each in people if not each.active],
        "stand_ins": current.select_related("absent", "deputy").order_by("first_day"),
        "appoints": appoints,
        "names_stand_in": appoints or project.own_roles_of(request.user) & SIGNERS,
        "editable": request.roles & ADMINS,
    }
    return render(request, "projects/members.html", context)


@project_page
def member_form(request: ProjectRequest, pk: int | None = None) -> HttpResponse:
    require_role(request.roles, ADMINS)
    project, back = request.project, reverse("members", args=[request.project.key])
    member = None if pk is None else get_object_or_404(project.memberships, pk=pk)

    def save(user: Any = None, **values: Any) -> Done:
        user = member.user if member else user
        services.set_roles(request.user, project, user, **values)
        stays = bool(project.roles_of(request.user))
        return Done(back if stays else reverse("home"), f"Saved the roles of {user}.")

    return form_page(
        request,
        forms.MemberForm if member else forms.NewMemberForm,
        save,
        record=member and project,
        form_options={"instance": member},
        title=f"Roles of {member}" if member else "Add a member",
        back=back,
    )


@project_page
def invite_guest(request: ProjectRequest) -> HttpResponse:
    require_site_admin(request.user)

    def save(**values: Any) -> Done:
        invitation = services.invite_guest(request.user, request.project, **values)
        return Done(reverse("invitations"), f"Invited {invitation.user} as a guest.")

    return form_page(
        request,
        forms.InviteGuestForm,
        save,
        title="Invite a guest",
        intro="This makes an account for someone outside the team, such as a supplier or a "
        "customer. They see nothing until a report is shared with them.",
        button="Invite",
        back=reverse("members", args=[request.project.key]),
    )


@project_page
def tree(request: ProjectRequest) -> HttpResponse:
    outline = Outline(request)
    context = {"outline": outline, "editable": request.roles & TREE_EDITORS, "offset": 0}
    depth = request.headers.get("X-Depth", "")
    if not depth.isdecimal() or len(depth) > 6:
        return render(request, "projects/tree.html", context)
    # The rows to put below one that is being unfolded, at that depth.
    context |= {"rows": outline.rows[1:], "offset": int(depth), "more": outline.parts_after_page}
    return render(request, "projects/tree_rows.html", context)


@project_page
def item_form(request: ProjectRequest, pk: int | None = None) -> HttpResponse:
    require_role(request.roles, TREE_EDITORS)
    project, back = request.project, reverse("tree", args=[request.project.key])
    item = None if pk is None else get_object_or_404(project.items, pk=pk)

    def save(**values: Any) -> Done:
        if item:
            saved, verb = services.edit_item(request.user, item, **values), "Saved"
        else:
            saved, verb = services.create_item(request.user, project, **values), "Added"
        # The top of a big tree would not show it.
        folded = saved.parent_id and project.items.count() > MOST_ROWS
        return Done(f"{back}?at={saved.parent_id}" if folded else back, f"{verb} {saved}.")

    initial = {} if item else {"parent": request.GET.get("parent") or project.root_item}
    return form_page(
        request,
        forms.ItemForm,
        save,
        record=item,
        form_options={"instance": item, "initial": initial},
        title=f"Edit {item}" if item else "Add an item",
        back=back,
        entries=item and Entry.objects.about(item),
    )


@project_page
def units(request: ProjectRequest) -> HttpResponse:
    context = {
        "units": paged(request, request.project.units.select_related("item"), 100),
        "editable": request.roles & TREE_EDITORS,
    }
    return render(request, "projects/units.html", context)


@project_page
def unit_form(request: ProjectRequest, pk: int | None = None) -> HttpResponse:
    require_role(request.roles, TREE_EDITORS)
    project, back = request.project, reverse("units", args=[request.project.key])
    unit = None if pk is None else get_object_or_404(project.units, pk=pk)

    def save(**values: Any) -> Done:
        if unit:
            saved = services.edit_unit(request.user, unit, **values)
            for warning in misfit_warnings(saved):
                messages.warning(request, warning)
            return Done(back, f"Saved {saved}.")
        return Done(back, f"Added {services.create_unit(request.user, project, **values)}.")

    return form_page(
        request,
        forms.UnitForm,
        save,
        record=unit,
        form_options={"instance": unit},
        title=f"Edit {unit}" if unit else "Add a unit",
        back=back,
        entries=unit and Entry.objects.about(unit),
    )
