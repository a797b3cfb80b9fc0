"""One set of filters for the register: on the page, in the API and in exports."""

from typing import Any

import django_filters as filters
from django import forms
from django.db.models import F, Q
from django.db.models.functions import Coalesce
from django.utils import timezone

from praca.common.search import LONGEST_QUERY, every_word_in
from praca.lists.yes_no import YesNoFilter
from praca.problems.choices import ActionType
from praca.problems.models.action import ActionQuerySet, owned_by
from praca.problems.models.problem import full_number

_SEARCHED = ("text", "change_number", "completion_note", "problem__number", "problem__title")
STATUSES = {
    "open": "Open",
    "overdue": "Overdue",
    "done": "Done",
    "lapsed": "Lapsed with its report",
    "struck_out": "Struck out",
    "any": "Any",
}
SORTS: dict[str, Any] = {
    "due_date": F("due_date"),
    "first_due_date": Coalesce("first_due_date", "due_date"),
    "slip": F("due_date") - Coalesce("first_due_date", "due_date"),
    "done_date": F("done_date"),
    "owner": F("owner__username"),
    "type": F("type"),
    "problem": F("problem__number"),
}


def _due(lookup: str, label: str) -> filters.DateFilter:
    widget = forms.DateInput({"type": "date"})
    return filters.DateFilter(
        "due_date", lookup, label=label, widget=widget, input_formats=["%Y-%m-%d"]
    )


def _text(label: str, **options: Any) -> filters.CharFilter:
    return filters.CharFilter(label=label, max_length=LONGEST_QUERY, **options)


class ActionFilter(filters.FilterSet):
    q = _text("Search", method="search")
    status = filters.ChoiceFilter(
        choices=list(STATUSES.items()), method="with_status", label="Status", empty_label=None
    )
    type = filters.ChoiceFilter(choices=ActionType.choices, label="Type", empty_label="Any")
    owner = _text("Owner", method="of_owner", help_text="A user name; or “me”, with your teams.")
    team = _text("Team", field_name="team__name", lookup_expr="iexact")
    problem = _text("Report", method="of_report")
    meeting = filters.NumberFilter(
        "meeting__number", label="Raised at meeting", max_value=10**9, widget=forms.TextInput
    )
    slipped = YesNoFilter(method="has_slipped", label="Slipped")
    due_from = _due("gte", "Due from")
    due_to = _due("lte", "Due until")
    ordering = filters.OrderingFilter(fields=tuple(SORTS), method="ordered")

    def search(self, actions: ActionQuerySet, name: str, query: str) -> ActionQuerySet:
        return actions.filter(every_word_in(_SEARCHED, query))

    def with_status(self, actions: ActionQuerySet, name: str, status: str) -> ActionQuerySet:
        match status:
            case "open":
                return actions.open()
            case "overdue":
                return actions.open().filter(due_date__lt=timezone.localdate())
            case "done":
                return actions.filter(removed=False, done_date__isnull=False)
            case "lapsed":
                undone = actions.filter(removed=False, done_date=None)
                return undone.exclude(pk__in=actions.open().values("pk"))
            case "struck_out":
                return actions.filter(removed=True)
        return actions

    def of_owner(self, actions: ActionQuerySet, name: str, owner: str) -> ActionQuerySet:
        mine = owner.lower() == "me"
        return actions.filter(
            owned_by(self.request.user) if mine else Q(owner__username__iexact=owner)
        )

    def of_report(self, actions: ActionQuerySet, name: str, number: str) -> ActionQuerySet:
        return actions.filter(problem__number__iexact=full_number(number))

    def has_slipped(self, actions: ActionQuerySet, name: str, wanted: bool) -> ActionQuerySet:
        later = Q(first_due_date__isnull=False, due_date__gt=F("first_due_date"))
        return actions.filter(later if wanted else ~later)

    def ordered(self, actions: ActionQuerySet, name: str, terms: list[str]) -> ActionQuerySet:
        keys = [
            (SORTS[term[1:]].desc if term[0] == "-" else SORTS[term].asc)(nulls_last=True)
            for term in filter(None, terms)
        ]
        return actions.order_by(*keys, "due_date", "id")
