from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from praca.journal.models import Entry
from praca.problems import forms, services
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.roles import ADMINS
from praca.web.pages import Done, form_page


@project_page
def extra_fields(request: ProjectRequest) -> HttpResponse:
    fields = request.project.extra_fields.order_by("section", "id")
    context = {"extra_fields": fields, "editable": request.roles & ADMINS}
    return render(request, "problems/extra_fields.html", context)


@project_page
def extra_field_form(request: ProjectRequest, pk: int | None = None) -> HttpResponse:
    require_role(request.roles, ADMINS)
    project, back = request.project, reverse("extra_fields", args=[request.project.key])
    field = None if pk is None else get_object_or_404(project.extra_fields, pk=pk)

    def save(**values: Any) -> Done:
        if field:
            return Done(
                back, f"Saved “{services.edit_extra_field(request.user, field, **values)}”."
            )
        return Done(back, f"Added “{services.add_extra_field(request.user, project, **values)}”.")

    return form_page(
        request,
        forms.ExtraFieldForm if field else forms.NewExtraFieldForm,
        save,
        record=field,
        form_options={"instance": field},
        title=f"Edit “{field}”" if field else "Add a field",
        back=back,
        entries=field and Entry.objects.about(field),
    )
