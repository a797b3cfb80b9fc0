"""The filters of a project's history, on the page, in the API and in exports."""

import datetime
import re
from functools import cached_property
from typing import Any

import django_filters as filters
from django import forms
from django.contrib.auth import get_user_model
from django.db import connection
from django.db.models import BigIntegerField, ExpressionWrapper, F, Max, Min, Q, QuerySet, Value
from django.utils import timezone

from praca.common.fields import validate_date
from praca.journal.models import Entry, label_key

NOBODY = "-"  # No user name starts so.

# Steps through an index from each value to the next. DISTINCT would read every entry.
_VALUES = """
    WITH RECURSIVE found(value) AS (
        SELECT MIN({0}) FROM journal_entry WHERE chain_id = %s
        UNION ALL
        SELECT (SELECT MIN({0}) FROM journal_entry WHERE chain_id = %s AND {0} > found.value)
        FROM found WHERE found.value IS NOT NULL
    )
    SELECT value FROM found WHERE value IS NOT NULL
"""


def _values_of(column: str, chain: int) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(_VALUES.format(column), [chain, chain])
        return [value for (value,) in cursor.fetchall()]


def _in_words(name: str) -> str:
    name = re.sub(r"^report\b", "problem report", name)
    return name.replace("_", " ").replace(".", ": ").capitalize()


def _date(label: str, help_text: str) -> filters.DateFilter:
    return filters.DateFilter(
        label=label,
        help_text=help_text,
        widget=forms.DateInput({"type": "date"}),
        input_formats=["%Y-%m-%d"],
        validators=[validate_date],
        error_messages={"invalid": "Enter a date as YYYY-MM-DD."},
    )


class _Form(forms.Form):
    def clean(self) -> None:
        first, last = (self.cleaned_data.get(name) for name in ("date_from", "date_to"))
        if first and last and last < first:
            self.add_error("date_to", "The last day is before the first.")


class HistoryFilter(filters.FilterSet):
    """`request` gives the `project`, whose entries the queryset holds."""

    person = filters.CharFilter(
        label="Person", max_length=150, help_text=f"A user name, or {NOBODY} for PRACA itself."
    )
    about = filters.CharFilter(
        label="Record",
        max_length=1000,
        help_text="A record's number or name, as the history shows it, in any letter case.",
    )
    kind = filters.CharFilter(
        label="Kind of change",
        max_length=60,
        help_text="An action, such as report.edited, or its first part, such as report.",
    )
    date_from = _date("From", "On or after this day, in the site's time zone.")
    date_to = _date("Until", "On or before this day.")

    class Meta:
        form = _Form

    @property
    def _chain(self) -> int:
        return int(self.request.project.pk)

    @cached_property
    def _actions(self) -> list[str]:
        return _values_of("action", self._chain)

    def people(self) -> list[tuple[str, str]]:
        """Whoever made a change, so also someone who has left."""
        users: Any = get_user_model().objects.filter(pk__in=_values_of("actor_id", self._chain))
        return [*((user.username, str(user)) for user in users), (NOBODY, "PRACA itself")]

    def kinds(self) -> list[tuple[str, str]]:
        found: dict[str, str] = {}
        for action in self._actions:
            family = action.partition(".")[0]
            found |= {family: f"{_in_words(family)}: any change", action: _in_words(action)}
        return sorted(found.items(), key=lambda each: each[0].partition("."))

    def filter_queryset(self, queryset: QuerySet[Entry]) -> QuerySet[Entry]:
        given, entries = self.form.cleaned_data, queryset
        if person := given.get("person"):
            entries = entries.filter(_by(person))
        if kind := given.get("kind"):
            actions = [each for each in self._actions if kind in (each, each.partition(".")[0])]
            entries = entries.filter(action__in=actions)
        if label := given.get("about"):
            entries = entries.filter(_about(self._chain, label))
        if given.get("date_from") or given.get("date_to"):
            entries = entries.filter(_dated(queryset, given.get("date_from"), given.get("date_to")))
        return entries


def _by(username: str) -> Q:
    if username == NOBODY:
        return Q(actor=None)
    named = get_user_model().objects.filter(username__iexact=username)
    return Q(actor__in=list(named.values_list("pk", flat=True)))


def _about(chain: int, label: str) -> Q:
    """Every entry of a record that has ever had this name, so that renaming it hides none."""
    entries = Entry.objects.filter(chain=chain).alias(key=label_key("subject_label")).order_by()
    padded = re.sub("(?<=-)[0-9]{1,3}$", lambda digits: digits[0].zfill(4), label)
    # As given; then LV-61 for LV-0061; and last, as no index helps, a unit by its serial alone.
    ways = [Q(key=label_key(Value(each)), subject_label__iexact=each) for each in (label, padded)]
    ways.append(Q(subject_label__iendswith=f"/{label}"))
    found = (
        entries.filter(way).values_list("subject_type", "subject_id").distinct() for way in ways
    )
    records: Any = next(filter(None, found), ())
    ids: dict[str, list[int]] = {}
    for kind, pk in records:
        ids.setdefault(kind, []).append(pk)
    of_kinds = (Q(subject_type=kind, subject_id__in=each) for kind, each in ids.items())
    # Adding 0 keeps the database to the index of subjects, and off the whole chain.
    in_chain = Entry.objects.alias(own=ExpressionWrapper(F("chain") + 0, BigIntegerField())).filter(
        own=chain
    )
    of_records = in_chain.filter(Q(*of_kinds, _connector=Q.OR))
    return Q(sequence__in=of_records.values("sequence")) if ids else Q(pk__in=[])


def _dated(entries: QuerySet[Entry], first: datetime.date | None, last: datetime.date | None) -> Q:
    def start_of(day: datetime.date) -> datetime.datetime:
        return datetime.datetime.combine(day, datetime.time(), timezone.get_current_timezone())

    within = Q(at__gte=start_of(first)) if first else Q()
    if last and last.year < datetime.MAXYEAR:
        within &= Q(at__lt=start_of(last + datetime.timedelta(days=1)))
    # The list is in the order of sequence, which a clock that was set back does not follow.
    sequence = F("sequence") + 0  # Or PostgreSQL walks the chain from its end to find each.
    ends = entries.filter(within).aggregate(low=Min(sequence), high=Max(sequence))
    return within & Q(sequence__range=(ends["low"] or 0, ends["high"] or 0))
