"""The list of alerts as a file."""

from typing import Any

import django_filters
from django.db.models import QuerySet

from praca.alerts.models import Alert, AlertQuerySet
from praca.alerts.selectors import alerts_of
from praca.alerts.standing import standings
from praca.common.search import LONGEST_QUERY
from praca.exports.columns import ExportColumn, fields
from praca.exports.listing import Listing
from praca.hardware.structure import among

_DERIVED = ("state", "definite", "possible", "response", "rationale", "problem")


class AlertFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(
        method="by_words", label="Number, part number or words", max_length=LONGEST_QUERY
    )

    def by_words(self, alerts: AlertQuerySet, name: str, words: str) -> QuerySet[Alert]:
        return alerts.holding(words)


def _derived(ids: list[int]) -> dict[int, dict[str, Any]]:
    found = {}
    for each in standings(Alert.objects.filter(among("pk", ids))):
        given = each.answer.response
        signed = (given.outcome, given.rationale, str(given.problem or "")) if given else [None] * 3
        values = (each.state.value, each.definite, each.possible, *signed)
        found[each.alert.pk] = dict(zip(_DERIVED, values, strict=True))
    return found


def _column(name: str) -> ExportColumn:
    """The first gathers for all, so that the hardware is matched once."""
    first = _DERIVED[0]
    return ExportColumn(name, (), lambda row: row[first][name], _derived if name == first else None)


ALERTS = Listing(
    "alerts",
    "Alerts",
    Alert,
    rows=lambda request: alerts_of(request.user, request.project),
    columns=lambda _: [*fields(Alert, *Alert.FIELDS), *map(_column, _DERIVED)],
    filterset=AlertFilter,
)
