import django_filters as filters
from django import forms
from django.db.models import QuerySet

from praca.codes.models import DefectCode, Stage
from praca.common.search import LONGEST_QUERY, every_word_in


class CodeFilter(filters.FilterSet):
    q = filters.CharFilter(method="search", label="Search", max_length=LONGEST_QUERY)
    stage = filters.ChoiceFilter(choices=Stage.choices, empty_label="Any")
    retired = filters.BooleanFilter(
        label="Retired",
        widget=forms.Select(choices=[("", "Any"), ("true", "Yes"), ("false", "No")]),
    )

    def search(self, codes: QuerySet[DefectCode], name: str, query: str) -> QuerySet[DefectCode]:
        return codes.filter(every_word_in(("code", "name", "category"), query))
