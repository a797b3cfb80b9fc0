from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from praca.common.errors import Refused
from praca.exports.archive import EXPORTERS
from praca.exports.hardware import as_built_selection
from praca.exports.listing import Listing, Selection
from praca.exports.responses import list_file, project_file
from praca.hardware.forms import AsBuiltForm
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.roles import in_words


def export_list(request: ProjectRequest, listing: Listing, extension: str, **address: str) -> Any:
    try:
        return list_file(Selection(listing, request, **address), extension)
    except ValidationError as error:
        causes = [f"{name}: {' '.join(texts)}" for name, texts in error.message_dict.items()]
        context = {"causes": ["The filters cannot be read.", *causes]}
        return render(request, "exports/refused.html", context, status=400)
    except Refused as refusal:
        as_csv = f"{listing.name}.csv?{request.GET.urlencode()}"
        shown = {"causes": [refusal], "as_csv": as_csv}
        return render(request, "exports/refused.html", shown, status=409)


export_project_list = project_page(export_list)


@project_page
def export_as_built(request: ProjectRequest, pk: int, extension: str) -> Any:
    unit, form = get_object_or_404(request.project.units, pk=pk), AsBuiltForm(request.GET)
    if form.is_valid():
        return list_file(as_built_selection(unit, form.cleaned_data["as_of"]), extension)
    causes = [cause for errors in form.errors.values() for cause in errors]
    return render(request, "exports/refused.html", {"causes": causes}, status=400)


@project_page
def about_export(request: ProjectRequest) -> HttpResponse:
    context = {"allowed": request.roles & EXPORTERS, "exporters": in_words(EXPORTERS)}
    return render(request, "exports/project.html", context)


@project_page
def export_project(request: ProjectRequest) -> Any:
    return project_file(request.user, request.project)
