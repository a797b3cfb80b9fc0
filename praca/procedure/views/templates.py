"""Choosing a template, seeing what it would change, and applying it."""

import json
from typing import Any

from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.http import content_disposition_header

from praca.common.types import Json
from praca.procedure import setups
from praca.procedure.forms import ApplyForm, TemplateFileForm
from praca.procedure.setup_file import read_setup
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.models import Project
from praca.projects.roles import ADMINS
from praca.projects.selectors import project_for
from praca.web.pages import Done, form_page, new_form_key


@project_page
def choose(request: ProjectRequest) -> HttpResponse:
    form = TemplateFileForm()
    if request.method == "POST":
        require_role(request.roles, ADMINS)
        form = TemplateFileForm(request.POST, request.FILES)
        if form.is_valid():
            return _preview(request, form.cleaned_data["file"])
    context = {
        "shipped": {name: setups.shipped(name) for name in setups.SHIPPED},
        "others": Project.objects.visible_to(request.user).exclude(pk=request.project.pk),
        "form": form,
        "editable": request.roles & ADMINS,
    }
    return render(request, "procedure/templates.html", context, status=400 if form.errors else 200)


@project_page
def save_file(request: ProjectRequest) -> HttpResponse:
    name = content_disposition_header(True, f"{request.project.key}-template.json")
    return JsonResponse(
        setups.setup_of(request.project),
        json_dumps_params={"indent": 2, "ensure_ascii": False},
        headers={"Content-Disposition": name},
    )


@project_page
def apply(request: ProjectRequest) -> HttpResponse:
    """A GET previews the template or project that its query names."""
    require_role(request.roles, ADMINS)
    if request.method != "POST":
        if key := request.GET.get("copy", "").replace("\0", ""):
            return _preview(request, read_setup(setups.setup_of(project_for(request.user, key))))
        if (name := request.GET.get("template", setups.SHIPPED[0])) not in setups.SHIPPED:
            raise Http404
        return _preview(request, setups.shipped(name))

    def save(template: Json, **values: Any) -> Done:
        setups.apply_setup(request.user, request.project, template, **values)
        return Done(reverse("procedure", args=[request.project.key]), "The template is applied.")

    return form_page(request, ApplyForm, save, record=request.project, **_page(request))


def _page(request: ProjectRequest) -> dict[str, Any]:
    return {
        "template": "procedure/apply.html",
        "title": "Apply a template",
        "about": "Project templates",
        "back": reverse("project_templates", args=[request.project.key]),
        "button": "Apply",
    }


def _preview(request: ProjectRequest, setup: Json) -> HttpResponse:
    context = _page(request) | {"title": setup["name"], "lead": setup["about"]}
    try:
        context["changes"] = setups.preview_setup(request.user, request.project, setup)
    except ValidationError as error:
        context["refusal"] = f"It cannot be applied here. {' '.join(error.messages)}"
        return render(request, context["template"], context, status=409)
    context |= {
        "form": ApplyForm(initial={"template": json.dumps(setup)}),
        "version": request.project.version,
        "key": new_form_key(),
        "previewed": True,
    }
    return render(request, context["template"], context)
