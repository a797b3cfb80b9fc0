"""The page on which a cause tree is built, and its forms."""

from functools import partial
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from praca.causes import forms
from praca.problems.authorship import authorship_warning
from praca.problems.cause_tree import MOST_CAUSES, CauseTree
from praca.problems.choices import CauseState, Gate
from praca.problems.forms import ActionForm
from praca.problems.models import CauseNode
from praca.problems.permissions import ReportPermissions
from praca.problems.services import causes as services
from praca.problems.views.editing import report_form
from praca.problems.views.report import report_page
from praca.projects.decorators import ProjectRequest
from praca.search.index import indexing_once
from praca.web.forms import PageForm, ReasonForm
from praca.web.pages import Done, new_form_key

VIEWS = ("tree", "fishbone")


@report_page
def causes(request: ProjectRequest, standing: ReportPermissions) -> HttpResponse:
    tree, edits = CauseTree(standing.problem).with_details(), standing.may("edit_analysis")
    view = request.GET.get("view") or ("fishbone" if tree.is_fishbone else "tree")
    if view not in VIEWS:
        raise Http404
    context = {
        "problem": standing.problem,
        "tree": tree,
        "view": view,
        "edits": edits,
        "warning": edits and authorship_warning(standing),
        "missing": list(tree.unfinished()) if edits else (),
        "states": CauseState.choices,
        "gates": Gate.values,
        "most": MOST_CAUSES,
        "key": new_form_key(),
    }
    return render(request, "causes/causes.html", context)


def _form(
    request: ProjectRequest,
    standing: ReportPermissions,
    form_class: type[PageForm],
    write: Any,
    anchor: str = "outline",
    **context: Any,
) -> HttpResponse:
    back = reverse("causes", args=[request.project.key, standing.problem.number])
    view = f"?view={request.GET['view']}" if request.GET.get("view") in VIEWS else ""

    def save(**values: Any) -> Done:
        with indexing_once():
            write(**values)
        return Done(f"{back}{view}#{anchor}", "")

    return report_form(request, standing, "edit_analysis", form_class, save, back=back, **context)


def _node(standing: ReportPermissions, pk: int) -> CauseNode:
    return get_object_or_404(standing.problem.causes, pk=pk)


@report_page
def add(request: ProjectRequest, standing: ReportPermissions) -> HttpResponse:
    return _form(
        request,
        standing,
        forms.OutlineForm,
        partial(services.add_outline, request.user, standing.problem),
        form_options={"tree": CauseTree(standing.problem)},
        record=None,
        title="Add causes",
        button="Add",
    )


@report_page
def start_fishbone(request: ProjectRequest, standing: ReportPermissions) -> HttpResponse:
    return _form(
        request,
        standing,
        PageForm,
        partial(services.start_fishbone, request.user, standing.problem),
        record=None,
        title="Start from the usual six",
        intro="It adds people, method, machine, material, measurement and environment.",
        button="Add them",
    )


@report_page
def edit(request: ProjectRequest, standing: ReportPermissions, pk: int) -> HttpResponse:
    node = _node(standing, pk)
    return _form(
        request,
        standing,
        forms.CauseForm,
        partial(services.edit_cause, request.user, node),
        f"cause-{pk}",
        form_options={"instance": node, "tree": CauseTree(standing.problem)},
        template="causes/cause_form.html",
        title="Edit the cause",
        node=node,
    )


@report_page
def quick_change(request: ProjectRequest, standing: ReportPermissions, pk: int) -> HttpResponse:
    node = _node(standing, pk)

    def write(version: int, move: str, **values: str) -> None:
        if move:
            services.move_cause(request.user, node, version, move)
        else:
            chosen = {name: value for name, value in values.items() if value}
            services.edit_cause(request.user, node, version, **chosen)

    return _form(
        request, standing, forms.QuickChangeForm, write, f"cause-{pk}", title=f"Change “{node}”"
    )


@report_page
def strike(request: ProjectRequest, standing: ReportPermissions, pk: int) -> HttpResponse:
    node = _node(standing, pk)
    return _form(
        request,
        standing,
        ReasonForm,
        partial(services.strike_cause, request.user, node),
        title=f"Strike out “{node}”",
        intro="The causes below it go with it, and all stay in the history. "
        "A cause that was considered and disproved is better ruled out.",
        button="Strike out",
    )


@report_page
def add_action(request: ProjectRequest, standing: ReportPermissions, pk: int) -> HttpResponse:
    node = _node(standing, pk)
    return _form(
        request,
        standing,
        ActionForm,
        partial(services.add_action_for_cause, request.user, node),
        f"cause-{pk}",
        title="Add a corrective action",
        intro=f"For the cause “{node.text}”.",
    )
