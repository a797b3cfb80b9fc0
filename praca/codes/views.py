from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from praca.codes import services
from praca.codes.filters import CodeFilter
from praca.codes.models import DefectCode
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.web.forms import PageForm, RecordForm
from praca.web.pages import Done, form_page, paged


class CodeForm(RecordForm):
    class Meta:
        model = DefectCode
        fields = services.CODE_FIELDS


@project_page
def codes(request: ProjectRequest) -> HttpResponse:
    found = CodeFilter(request.GET, DefectCode.objects.of(request.project))
    context = {
        "filters": found.form,
        "codes": paged(request, found.qs, 100),
        "editable": request.roles & services.CODE_KEEPERS,
    }
    return render(request, "codes/list.html", context)


@project_page
def new_code(request: ProjectRequest) -> HttpResponse:
    require_role(request.roles, services.CODE_KEEPERS)
    back = reverse("codes", args=[request.project.key])

    def save(**values: Any) -> Done:
        code = services.add_code(request.user, request.project, **values)
        return Done(f"{back}?q={code.code}", f"Added {code}.")

    return form_page(request, CodeForm, save, title="Add a defect code", button="Add", back=back)


@project_page
def set_retired(request: ProjectRequest, pk: int, retired: bool) -> HttpResponse:
    require_role(request.roles, services.CODE_KEEPERS)
    code = get_object_or_404(DefectCode.objects.of(request.project), pk=pk)
    back = f"{reverse('codes', args=[request.project.key])}?q={code.code}"
    verb = "Retire" if retired else "Restore"

    def save() -> Done:
        services.set_retired(request.user, request.project, code, retired)
        return Done(back, f"{verb}d {code}.")

    intro = "A retired code cannot be chosen in this project. Reports that have it keep it."
    return form_page(
        request, PageForm, save, title=f"{verb} {code}", intro=intro, button=verb, back=back
    )
