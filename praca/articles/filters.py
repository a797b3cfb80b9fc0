"""One set of filters for article lines, on the pages, in the API and in an export."""

from typing import Any

import django_filters as filters

from praca.articles.choices import LineDisposition, LineState
from praca.articles.models import ArticleLineQuerySet
from praca.common.search import LONGEST_QUERY, every_word_in

SEARCHED = ("unit__serial", "unit__lot", "unit__item__key", "lot__code", "lot__item__key")
_SHOWN = [
    ("open", "Open or held"),
    ("held", "On hold"),
    *LineState.choices,
    ("struck_out", "Struck out"),
    ("all", "All"),
]


class ArticleFilter(filters.FilterSet):
    q = filters.CharFilter(method="search", label="Serial, lot or item", max_length=LONGEST_QUERY)
    show = filters.ChoiceFilter(choices=_SHOWN, method="shown", label="Show", empty_label=None)
    disposition = filters.ChoiceFilter(
        choices=LineDisposition.choices, label="Disposition", empty_label="Any"
    )
    problem = filters.CharFilter("problem__number", "iexact", label="Problem report number")

    def search(self, lines: ArticleLineQuerySet, name: str, query: str) -> Any:
        return lines.filter(every_word_in(SEARCHED, query))

    def shown(self, lines: ArticleLineQuerySet, name: str, which: str) -> Any:
        if which in LineState.values:
            return lines.filter(state=which, struck_out=False)
        if which == "struck_out":
            return lines.filter(struck_out=True)
        return {"open": lines.open_or_held, "held": lines.held, "all": lines.all}[which]()
