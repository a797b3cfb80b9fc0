from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from praca.common.fields import LONGEST_TEXT
from praca.common.orm.related import by_ids, read_related_of
from praca.common.search import LONGEST_QUERY
from praca.problems.models import Problem
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.models import Item
from praca.projects.selectors import project_for, visible_names
from praca.search import selectors
from praca.search.codes import suggested_codes
from praca.search.go_to import LONGEST_TYPED, destinations
from praca.search.query import first_matches
from praca.search.similar import similar_to, similar_to_text
from praca.search.snippets import hits
from praca.web.forms import PageForm
from praca.web.pages import paged

PAGE_SIZE = 20
IN_PANEL = 5
_SHOWN = ("project", "number", "title", "state", "item", "date_identified")


class SearchForm(PageForm):
    q = forms.CharField(label="Words", required=False, max_length=LONGEST_QUERY)
    project = forms.ChoiceField(required=False)

    def __init__(self, request: ProjectRequest) -> None:
        super().__init__(selectors.without_nulls(request.GET))
        choice: Any = self.fields["project"]
        choice.choices = [("", "All of yours"), *visible_names(request.user)]


class TypedForm(PageForm):
    """Reads what it can of a filing form that may be half filled in."""

    title = forms.CharField(required=False, max_length=LONGEST_TEXT)
    description = forms.CharField(required=False, max_length=LONGEST_TEXT)
    item = forms.ModelChoiceField(Item.objects.none(), required=False)

    def prepare(self) -> None:
        self.choose_from("item", self.project.items.all())


def search(request: ProjectRequest) -> HttpResponse:
    form = SearchForm(request)
    context: dict[str, Any] = {"form": form}
    if form.is_valid() and (query := form.cleaned_data["q"]):
        problems = selectors.readable(request.user, form.cleaned_data["project"])
        asked = request.GET.get("page", "")
        number = int(asked) if asked.isdecimal() and len(asked) < 10 else 1
        # A page more than is shown, so that there is a link to it.
        ids, more = first_matches(problems, query, (number + 1) * PAGE_SIZE)
        page = paged(request, ids, PAGE_SIZE)
        shown = by_ids(Problem, list(page), _SHOWN)
        read_related_of(shown, "project", "item")
        context |= {"query": query, "page": page, "more": more, "hits": hits(shown, query)}
    return render(request, "search/results.html", context, status=400 if form.errors else 200)


@project_page
def similar(request: ProjectRequest, number: str) -> HttpResponse:
    """The panel of a report's page; or, opened by itself, the whole list."""
    problems = Problem.objects.visible_to(request.user).submitted().select_related("item")
    problem = get_object_or_404(problems, project=request.project, number=number)
    found = similar_to(request.user, problem)
    if "HX-Request" in request.headers:
        context = {"problem": problem, "similar": found[:IN_PANEL], "total": len(found)}
        return render(request, "search/similar_loaded.html", context)
    context = {"problem": problem, "similar": found}
    context["codes"] = suggested_codes(request.project, found)
    return render(request, "search/similar.html", context)


@project_page
def similar_to_typed(request: ProjectRequest) -> HttpResponse:
    """Writes nothing. It takes a POST because a description can be too long for an address."""
    form = TypedForm(request.POST or request.GET, project=request.project)
    form.full_clean()
    found = similar_to_text(request.user, **form.cleaned_data)
    codes = suggested_codes(request.project, found)
    context = {"similar": found[:IN_PANEL], "codes": codes, "typed": form.cleaned_data}
    return render(request, "search/while_filing.html", context)


@require_safe
def go_to(request: ProjectRequest) -> HttpResponse:
    """The list in the Ctrl+K box; or, opened by itself, a page with the same."""
    asked = selectors.without_nulls(request.GET)
    if key := asked.get("project", ""):
        request.project = project_for(request.user, key)
        request.roles = request.project.roles_of(request.user)
    typed = asked.get("q", "")[:LONGEST_TYPED].strip()
    found = destinations(request.user, getattr(request, "project", None), typed)
    template = "go_to_list" if "HX-Request" in request.headers else "go_to"
    return render(request, f"search/{template}.html", {"typed": typed, "destinations": found})
