from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from praca.common.wording import several
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.roles import CONTRIBUTORS
from praca.suppliers import forms
from praca.suppliers.matching import propose, spellings_in_use
from praca.suppliers.models import Supplier
from praca.suppliers.services import suppliers as services
from praca.web.forms import PageForm
from praca.web.pages import Done, form_page, new_form_key, paged

_PAGE = "suppliers/spellings.html"


def _address(request: ProjectRequest) -> str:
    return reverse("supplier_spellings", args=[request.project.key])


def _match(request: ProjectRequest, matches: Any) -> Done:
    added = services.match_spellings(request.user, request.project, matches)
    return Done(_address(request), f"{several(added, 'spelling')} matched.")


@project_page
def spelling_list(request: ProjectRequest) -> HttpResponse:
    return render(request, _PAGE, _listed(request) | {"key": new_form_key()})


@project_page
def confirm(request: ProjectRequest) -> HttpResponse:
    require_role(request.roles, CONTRIBUTORS)
    save = partial(_match, request)
    return form_page(request, forms.ProposalsForm, save, template=_PAGE, **_listed(request))


def _listed(request: ProjectRequest) -> dict[str, Any]:
    in_use = spellings_in_use(request.user, request.project)
    page = paged(request, sorted(in_use, key=lambda each: bool(each.match)), 200)
    rows = propose(request.project, list(page))
    return {
        "page": page,
        "rows": rows,
        "any_proposed": any(each.proposed for each in rows),
        "any_supplier": request.project.suppliers.exists(),
    }


@project_page
def match(request: ProjectRequest) -> HttpResponse:
    require_role(request.roles, CONTRIBUTORS)
    text = request.GET.get("spelling", "")

    def save(supplier: Supplier) -> Done:
        return _match(request, [(text, supplier)])

    title, back = f"Which supplier is “{text}”?", _address(request)
    return form_page(request, forms.MatchForm, save, title=title, button="Match", back=back)


@project_page
def undo(request: ProjectRequest, pk: int) -> HttpResponse:
    spelling = get_object_or_404(request.project.supplier_spellings, pk=pk)
    require_role(request.roles, CONTRIBUTORS)

    def save() -> Done:
        services.undo_match(request.user, spelling)
        return Done(_address(request), "The match is undone.")

    return form_page(
        request,
        PageForm,
        save,
        title="Undo the match",
        intro=f"Records that say “{spelling}” will no longer count for {spelling.supplier}.",
        button="Undo the match",
        back=_address(request),
    )
