"""One set of filters for the log, on the page and in the API."""

import django_filters as filters
from django import forms
from django.db.models import QuerySet

from praca.common.search import LONGEST_QUERY, every_word_in
from praca.discrepancies.models import Discrepancy, DiscrepancyState, Disposition
from praca.projects.selectors import walk_tree

SEARCHED = (
    "number",
    "description",
    "rationale",
    "part_number",
    "lot",
    "supplier",
    "unit__serial",
    "item__name",
)


def _date(lookup: str, label: str) -> filters.DateFilter:
    widget = forms.DateInput({"type": "date"})
    return filters.DateFilter(
        "date_identified", lookup, label=label, widget=widget, input_formats=["%Y-%m-%d"]
    )


class DiscrepancyFilter(filters.FilterSet):
    q = filters.CharFilter(method="search", label="Search", max_length=LONGEST_QUERY)
    state = filters.ChoiceFilter(choices=DiscrepancyState.choices, label="State", empty_label="Any")
    item = filters.CharFilter(method="at_or_below", label="Item, with its parts")
    disposition = filters.ChoiceFilter(
        choices=Disposition.choices, label="Disposition", empty_label="Any"
    )
    unit = filters.CharFilter("unit__serial", "iexact", label="Serial number")
    part_number = filters.CharFilter(lookup_expr="iexact", label="Part number")
    lot = filters.CharFilter(lookup_expr="iexact", label="Lot")
    supplier = filters.CharFilter(lookup_expr="iexact", label="Supplier")
    code = filters.CharFilter("defect_code__code", "iexact", label="Defect code, by number")
    date_from = _date("gte", "Identified from")
    date_to = _date("lte", "Identified until")

    def search(
        self, entries: QuerySet[Discrepancy], name: str, query: str
    ) -> QuerySet[Discrepancy]:
        return entries.filter(every_word_in(SEARCHED, query))

    def at_or_below(
        self, entries: QuerySet[Discrepancy], name: str, key: str
    ) -> QuerySet[Discrepancy]:
        project = self.request.project
        top = project.items.filter(key__iexact=key).first()
        if top is None:
            return entries.none()
        return entries.filter(item__in=[top, *(item for _, item in walk_tree(project, top.pk))])
