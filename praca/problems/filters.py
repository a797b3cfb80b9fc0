"""One set of filters for the report list, on the page and in the API."""

from typing import Any

import django_filters as filters
from django import forms
from django.db.models import Case, F, Q, When
from django.db.models.functions import Lower

from praca.common.search import LONGEST_QUERY, every_word_in
from praca.problems import choices
from praca.problems.choices import OPEN_STATES, State
from praca.projects.models import Item
from praca.projects.selectors import walk_tree

SEARCHED = (
    "number",
    "legacy_id",
    "title",
    "description",
    "identifier",
    "unit__serial",
    "item__name",
    "analysis",
    "root_cause",
    "failure_mode",
)


SORTS: dict[str, tuple[Any, ...]] = {
    "number": (F("project__key"), F("sequence")),
    "title": (Lower("title"),),
    "item": (Lower("item__name"),),
    "state": (Case(*(When(state=state, then=rank) for rank, state in enumerate(State))),),
    "kind": (F("kind"),),
    "date_identified": (F("date_identified"),),
    "closed_on": (F("closed_on"),),
}


def _any(options: Any, label: str, **kwargs: Any) -> filters.ChoiceFilter:
    return filters.ChoiceFilter(choices=options, label=label, empty_label="Any", **kwargs)


def _date(lookup: str, label: str) -> filters.DateFilter:
    widget = forms.DateInput({"type": "date"})
    return filters.DateFilter("date_identified", lookup, label=label, widget=widget)


class ProblemFilter(filters.FilterSet):
    q = filters.CharFilter(method="search", label="Search", max_length=LONGEST_QUERY)
    state = _any([("open", "Any open state"), *State.choices[1:]], "State", method="in_state")
    item = filters.CharFilter(method="at_or_below", label="Item, with its parts")
    kind = _any(choices.Kind.choices, "Kind")
    disposition = _any(choices.Disposition.choices, "Disposition")
    root_cause_category = _any(choices.Cause.choices, "Root cause")
    code = filters.CharFilter(method="coded", label="Defect code, by number")
    date_from = _date("gte", "Identified from")
    date_to = _date("lte", "Identified until")
    initiator = filters.CharFilter("initiator__username", "iexact", label="Initiator’s user name")
    legacy_id = filters.CharFilter(label="Earlier identifier")
    ordering = filters.OrderingFilter(fields=tuple(SORTS), method="ordered")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.project = getattr(self.request, "project", None)

    def search(self, problems: Any, name: str, query: str) -> Any:
        return problems.filter(every_word_in(SEARCHED, query))

    def in_state(self, problems: Any, name: str, state: str) -> Any:
        return problems.filter(state__in=OPEN_STATES if state == "open" else [state])

    def at_or_below(self, problems: Any, name: str, key: str) -> Any:
        top = Item.objects.filter(project=self.project, key__iexact=key).first()
        if top is None:
            return problems.none()
        return problems.filter(item__in=[top, *(i for _, i in walk_tree(top.project, top.pk))])

    def coded(self, problems: Any, name: str, code: str) -> Any:
        return problems.filter(
            Q(final_code__code__iexact=code) | Q(initial_code__code__iexact=code)
        )

    def ordered(self, problems: Any, name: str, terms: list[str]) -> Any:
        keys = [
            key.desc(nulls_last=True) if term.startswith("-") else key.asc(nulls_last=True)
            for term in filter(None, terms)
            for key in SORTS[term.removeprefix("-")]
        ]
        # The id settles ties, so that no report shows on two pages or on none.
        return problems.order_by(*keys, "-id")
