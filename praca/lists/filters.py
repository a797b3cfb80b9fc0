"""One set of filters for the report list, on the page and in the API."""

from typing import Any

import django_filters as filters
from django import forms
from django.db.models import Case, F, Q, QuerySet, Value, When
from django.db.models.functions import Coalesce, Lower, NullIf

from praca.accounts.models import User
from praca.common.orm.related import children
from praca.common.search import LONGEST_QUERY
from praca.lists.extra_filters import filters_for, sort_key
from praca.lists.yes_no import YesNoFilter
from praca.problems import choices
from praca.problems.choices import OPEN_STATES, ReportState
from praca.problems.extra import PREFIX
from praca.problems.models import Deadline, Dissent, Problem
from praca.problems.queues import QUEUES, queued
from praca.projects.models import Item, Project
from praca.projects.selectors import walk_tree
from praca.search.index import FRAGMENT_FIELDS
from praca.search.query import matching
from praca.tracing.findings import reached_by
from praca.tracing.scope import Scope
from praca.tracing.trace import LONGEST_VALUE, By, Trace
from praca.tracing.units import reports_of, units_called
from praca.tracing.values import LONGEST_LIST, validate_values

SEARCHED = FRAGMENT_FIELDS


def _by_name(person: str) -> tuple[Any]:
    return (Lower(Coalesce(NullIf(f"{person}__full_name", Value("")), f"{person}__username")),)


_TEXTS = (
    "domain",
    "process",
    "test_type",
    "root_cause_category",
    "failure_mode",
    "disposition",
    "legacy_id",
)

SORTS: dict[str, tuple[Any, ...]] = {
    "number": (F("project__key"), F("sequence")),
    "title": (Lower("title"),),
    "item": (Lower("item__name"),),
    "state": (Case(*(When(state=state, then=rank) for rank, state in enumerate(ReportState))),),
    "report_class": (F("report_class__rank"),),
    "kind": (F("kind"),),
    "date_identified": (F("date_identified"),),
    "closed_on": (F("closed_on"),),
    "red_flag": (F("red_flag"),),
    "assignee": _by_name("assignee"),
    "due_date": (F("due_date"),),
    "unit": (Lower("unit__serial"),),
    "initiator": _by_name("initiator"),
    "code": (Coalesce("final_code__code", "initial_code__code"),),
    "impact": (F("impact"),),
    **{name: (NullIf(Lower(name), Value("")),) for name in _TEXTS},
}

# The list holds no drafts.
_QUEUES = [(name, title) for name, title in QUEUES.items() if name != "draft"]


def _any(options: Any, label: str, **kwargs: Any) -> filters.ChoiceFilter:
    return filters.ChoiceFilter(choices=options, label=label, empty_label="Any", **kwargs)


def _date(lookup: str, label: str) -> filters.DateFilter:
    widget = forms.DateInput({"type": "date"})
    return filters.DateFilter("date_identified", lookup, label=label, widget=widget)


def _due(lookup: str, label: str) -> filters.DateFilter:
    widget = forms.DateInput({"type": "date"})
    return filters.DateFilter(
        "due_date", lookup, label=label, widget=widget, input_formats=["%Y-%m-%d"]
    )


def _traced(label: str) -> filters.CharFilter:
    limits = {"max_length": LONGEST_LIST, "validators": [validate_values]}
    return filters.CharFilter(method="traced", label=label, **limits)


def _text(method: str, label: str) -> filters.CharFilter:
    return filters.CharFilter(method=method, label=label, max_length=LONGEST_VALUE)


class _NoSuchFilter(forms.Field):
    def __init__(self, project: Project | None) -> None:
        super().__init__(required=False)
        self.project = project

    def clean(self, value: Any) -> None:
        raise forms.ValidationError(
            f"{self.project} has no such extra field. Only a number or date takes .min and .max."
            if self.project
            else "Extra fields filter only the list of their own project."
        )


def _whether(problems: QuerySet[Problem], condition: Q, wanted: bool) -> QuerySet[Problem]:
    return problems.filter(condition if wanted else ~condition)


class ProblemFilter(filters.FilterSet):
    """`request` gives the `user` and, on one project's list, the `project`."""

    q = filters.CharFilter(method="search", label="Search", max_length=LONGEST_QUERY)
    state = _any([("open", "Any open state"), *ReportState.choices[1:]], "State", method="in_state")
    item = filters.CharFilter(method="at_or_below", label="Item, with its parts")
    report_class = filters.CharFilter(method="of_class", label="Class", max_length=LONGEST_VALUE)
    missed_deadline = YesNoFilter(
        method="has_missed_deadline", label="Past a deadline of its class"
    )
    kind = _any(choices.ReportKind.choices, "Kind")
    disposition = _any(choices.Disposition.choices, "Disposition")
    root_cause_category = _any(choices.Cause.choices, "Root cause")
    code = filters.CharFilter(method="coded", label="Defect code, by number")
    date_from = _date("gte", "Identified from")
    date_to = _date("lte", "Identified until")
    initiator = filters.CharFilter("initiator__username", "iexact", label="Initiator’s user name")
    legacy_id = filters.CharFilter(label="Earlier identifier")
    imported = filters.NumberFilter(
        "imported__number", label="Came with import", max_value=10**9, widget=forms.TextInput
    )
    closed_elsewhere = YesNoFilter(label="Closed elsewhere")
    assignee = _text("assigned_to", "Assignee")
    queue = _any(_QUEUES, "In your queue", method="in_queue")
    overdue = YesNoFilter(method="is_overdue", label="Overdue")
    due_from = _due("gte", "Due from")
    due_to = _due("lte", "Due until")
    unanswered_dissent = YesNoFilter(method="has_dissent", label="Unanswered dissent")
    red_flag = YesNoFilter(label="Red flag")
    impact = _any(choices.Impact.choices, "Impact")
    understanding = _any(choices.Understanding.choices, "Understanding")
    software_severity = _any(choices.SoftwareSeverity.choices, "Software severity")
    domain = _any(choices.Domain.choices, "Hardware or software")
    recurrence = YesNoFilter("recurrence_of", "isnull", exclude=True, label="Is a recurrence")
    recurrence_of = filters.CharFilter("recurrence_of__number", "iexact", label="Recurrence of")
    occurrence_of = filters.CharFilter("occurrence_of__number", "iexact", label="Occurrence of")
    unit = _text("of_unit", "Unit")
    part = _traced("Part number")
    serial = _traced("Serial number")
    lot = _traced("Lot")
    supplier = _traced("Supplier")
    # Last, so that it overrides the rank of a search.
    ordering = filters.OrderingFilter(fields=tuple(SORTS), method="ordered")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.project = getattr(self.request, "project", None)
        self.extras = children(self.project, "extra_fields") if self.project else []
        if self.project is None:
            self.filters.pop("item", None)
        for extra in self.extras:
            self.filters.update(filters_for(extra))
            if ordering := self.filters.get("ordering"):
                ordering.extra["choices"] += [
                    (sign + extra.name, extra.label) for sign in ("", "-")
                ]

    def narrows(self) -> bool:
        return bool(self.given.keys() - {"ordering"})

    @property
    def scope(self) -> Scope:
        return Scope(self.request.user, self.project)

    @property
    def given(self) -> dict[str, str]:
        """The filters that have a value, as typed, in one order whatever that of the address."""
        typed = {name: self.data.get(name, "").strip() for name in self.filters}
        return {name: value for name, value in typed.items() if value}

    def get_form_class(self) -> Any:
        """An extra field that does not exist is an error, or the list would pass for filtered."""
        form = super().get_form_class()
        for name in self.data:
            if name.startswith(PREFIX.rstrip(".")) and name not in self.filters:
                form.base_fields[name] = _NoSuchFilter(self.project)
        return form

    def filter_queryset(self, queryset: QuerySet[Problem]) -> QuerySet[Problem]:
        for name in self.given:
            if name in self.form.cleaned_data:
                queryset = self.filters[name].filter(queryset, self.form.cleaned_data[name])
        return queryset

    def search(self, problems: QuerySet[Problem], name: str, query: str) -> QuerySet[Problem]:
        return matching(problems, query)

    def in_state(self, problems: QuerySet[Problem], name: str, state: str) -> QuerySet[Problem]:
        return problems.filter(state__in=OPEN_STATES if state == "open" else [state])

    def at_or_below(self, problems: QuerySet[Problem], name: str, key: str) -> QuerySet[Problem]:
        top = Item.objects.filter(project=self.project, key__iexact=key).first()
        if top is None:
            return problems.none()
        return problems.filter(item__in=[top, *(i for _, i in walk_tree(top.project, top.pk))])

    def coded(self, problems: QuerySet[Problem], name: str, code: str) -> QuerySet[Problem]:
        return problems.filter(
            Q(final_code__code__iexact=code) | Q(initial_code__code__iexact=code)
        )

    def assigned_to(self, problems: QuerySet[Problem], name: str, who: str) -> QuerySet[Problem]:
        if who.lower() == "me":
            return problems.filter(assignee=self.request.user)
        if who.lower() == "none":
            return problems.filter(assignee=None)
        named = User.objects.filter(username__iexact=who.removeprefix("@"))
        # Knowing the id lets the database choose its index well.
        return problems.filter(assignee__in=list(named.values_list("pk", flat=True)))

    def in_queue(self, problems: QuerySet[Problem], name: str, wanted: str) -> QuerySet[Problem]:
        return problems.filter(queued(self.request.user, wanted))

    def is_overdue(self, problems: QuerySet[Problem], name: str, wanted: bool) -> QuerySet[Problem]:
        return _whether(problems, Q(pk__in=Problem.objects.overdue().values("pk")), wanted)

    def of_class(self, problems: QuerySet[Problem], name: str, wanted: str) -> QuerySet[Problem]:
        return problems.filter(report_class__name__iexact=wanted)

    def has_missed_deadline(
        self, problems: QuerySet[Problem], name: str, wanted: bool
    ) -> QuerySet[Problem]:
        return _whether(problems, Q(pk__in=Deadline.objects.overdue().values("problem")), wanted)

    def has_dissent(
        self, problems: QuerySet[Problem], name: str, wanted: bool
    ) -> QuerySet[Problem]:
        unanswered = Dissent.objects.filter(answer="")
        return _whether(problems, Q(pk__in=unanswered.values("problem")), wanted)

    def of_unit(self, problems: QuerySet[Problem], name: str, reference: str) -> QuerySet[Problem]:
        found = reports_of(self.scope, units_called(self.scope, reference))
        return problems.filter(reached_by(found.ways))

    def traced(self, problems: QuerySet[Problem], name: str, value: str) -> QuerySet[Problem]:
        return problems.filter(reached_by(Trace(self.scope, By(name), value).reports.ways))

    def ordered(
        self, problems: QuerySet[Problem], name: str, terms: list[str]
    ) -> QuerySet[Problem]:
        sorts = SORTS | {extra.name: (sort_key(extra),) for extra in self.extras}
        keys = [
            key.desc(nulls_last=True) if term.startswith("-") else key.asc(nulls_last=True)
            for term in filter(None, terms)
            for key in sorts[term.removeprefix("-")]
        ]
        # The id settles ties, so that no report shows on two pages or on none.
        return problems.order_by(*keys, "-id")


class GivenFilter(ProblemFilter):
    """With only the filters that the address names. Building all of them takes milliseconds."""

    def __init__(self, data: Any, *args: Any, always: tuple[str, ...] = (), **kwargs: Any) -> None:
        every: Any = ProblemFilter.base_filters
        self.base_filters = {name: every[name] for name in every if name in data or name in always}
        super().__init__(data, *args, **kwargs)
