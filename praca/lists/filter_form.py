"""How the report list lays out its filters: a few in sight, the rest folded, those in use named."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from html import escape
from typing import Any, cast
from urllib.parse import urlencode

from django import forms
from django.db.models import OuterRef, QuerySet, Subquery
from django.forms.utils import flatatt
from django.template.loader import render_to_string
from django.utils.safestring import mark_safe

from praca.accounts.models import User
from praca.common.orm.prepared import Among, listed, prepared
from praca.common.orm.related import children
from praca.lists.extra_filters import ExtraFilter
from praca.lists.filters import ProblemFilter
from praca.lists.layout import PARAMETERS
from praca.problems.choices import ReportState
from praca.problems.labels import labels_of, state_label
from praca.problems.models import Problem
from praca.projects.models import Project
from praca.projects.selectors import visible_ids
from praca.tracing.scope import Scope
from praca.web.choice_search import is_longer
from praca.web.pickers import SEARCH_FROM, Picker, key_picker

IN_SIGHT = ("q", "state", "assignee", "item")
FOLDED = {
    "Work": ("queue", "overdue", "missed_deadline", "due_from", "due_to", "unanswered_dissent"),
    "Risk": ("report_class", "red_flag", "impact", "understanding", "software_severity"),
    "Analysis": ("kind", "domain", "root_cause_category", "code", "disposition"),
    "Hardware": ("unit", "part", "serial", "lot", "supplier"),
    "Origin": ("date_from", "date_to", "initiator", "legacy_id", "imported", "closed_elsewhere"),
    "Repeats": ("recurrence", "recurrence_of", "occurrence_of"),
}

# Their choices depend on the project. Any other looks the same whenever it is blank.
ALWAYS_BUILT = ("assignee", "item", "ordering")


@dataclass(frozen=True)
class InUse:
    label: str
    value: str
    query_without: str


class FilterForm:
    def __init__(self, found: ProblemFilter, layout: dict[str, str] | None = None) -> None:
        """`layout` is what else the address holds, which a change of filters keeps."""
        self.layout = layout or {}
        self.found, self.form, self.given = found, found.form, found.given
        self._offer("assignee", [("me", "Me"), ("none", "Nobody"), *_people(found.scope)])
        if found.project and is_longer(items := found.project.items.all(), SEARCH_FROM - 1):
            self.form.fields["item"].widget = key_picker(items, "key")
        elif found.project:
            self._offer("item", [(item.key, item.name) for item in items])
        if found.project:
            self._offer_own_words(found.project)
        for name, value in self.given.items():
            # Or sending the form again would drop a value that came from the address.
            if (choices := self._choices(name)) and value not in choices:
                self.form.fields[name].widget.choices = [*choices.items(), (value, value)]

    def _offer_own_words(self, project: Project) -> None:
        offered = {
            "report_class": [(each.name, each.name) for each in children(project, "report_classes")]
        }
        if labels_of(project.pk):
            states = [(each, state_label(project.pk, each)) for each in ReportState.values[1:]]
            offered["state"] = [("open", "Any open state"), *states]
        for name, choices in offered.items():
            if choices:
                usual: Any = ProblemFilter.base_filters[name]
                self.form.fields.setdefault(
                    name, forms.CharField(label=usual.label, required=False)
                )
                self._offer(name, choices)

    def _offer(self, name: str, choices: list[tuple[str, str]]) -> None:
        self.form.fields[name].widget = _Picker(choices=[("", "Any"), *choices])

    def _choices(self, name: str) -> dict[str, str]:
        widget = self.form.fields[name].widget
        if isinstance(widget, Picker):  # Too many to read, so only the one that is chosen.
            chosen = widget.field.queryset.filter(key=self.given[name].replace("\0", ""))
            return dict(chosen.values_list("key", "name"))
        choices = getattr(widget, "choices", ())
        return {} if name == "ordering" else {str(value): label for value, label in choices}

    @property
    def in_sight(self) -> list[Any]:
        return self._fields(name for name in IN_SIGHT if self.found.project or name != "item")

    def _fields(self, names: Iterable[str]) -> list[Any]:
        return [self.form[name] if name in self.form.fields else _blank(name) for name in names]

    @property
    def folded(self) -> Iterator[tuple[str, list[Any]]]:
        own = [
            name
            for name, each in self.found.filters.items()
            if isinstance(each, ExtraFilter) and (each.on_offer or name in self.given)
        ]
        for legend, names in (*FOLDED.items(), ("Extra fields", own)):
            if names:
                yield legend, self._fields(names)

    @property
    def unfolded(self) -> bool:
        return bool(self.form.errors.keys() & self.found.filters.keys() - {*IN_SIGHT, "ordering"})

    @property
    def errors_of_no_field(self) -> list[str]:
        shown = self.found.filters.keys() - {"ordering"}
        return [
            f"{name}: {' '.join(errors)}"
            for name, errors in self.form.errors.items()
            if name not in shown
        ]

    @property
    def ignored(self) -> list[str]:
        """Mistyped names, which would let the whole list pass for a filtered one."""
        known = (*self.form.fields, *PARAMETERS, "page")
        return [name for name in self.found.data if name not in known]

    @property
    def in_use(self) -> list[InUse]:
        """Each as a chip, so that none narrows the list unseen."""
        whole = self.given | self.layout
        return [
            InUse(
                self.form[name].label,
                self._choices(name).get(value, value),
                urlencode({other: each for other, each in whole.items() if other != name}),
            )
            for name, value in self.given.items()
            if name != "ordering"
        ]

    @property
    def query(self) -> str:
        return urlencode(self.given | self.layout)


def _people(scope: Scope) -> list[tuple[str, str]]:
    """Whoever holds a report, so also someone who has left."""
    people = _holders(listed([scope.project.pk] if scope.project else visible_ids(scope.user)))
    return [
        (
            f"@{each.username}" if each.username.lower() in ("me", "none") else each.username,
            str(each),
        )
        for each in people
    ]


@prepared
def _holders(projects: str) -> QuerySet[User]:
    held = Problem.objects.submitted().filter(Among("project", projects), assignee=OuterRef("pk"))
    # Unlike `Exists`, this is never turned into a pass over every report.
    first = Subquery(held.order_by("project_id").values("pk")[:1])
    return User.objects.alias(first=first).filter(first__isnull=False).only("username", "full_name")


@dataclass(frozen=True)
class _Drawn:
    html: str


@cache
def _blank(name: str) -> _Drawn:
    field = ProblemFilter({}, Problem.objects.none()).form[name]
    return _Drawn(render_to_string("web/field.html", {"field": field}))


class _Picker(forms.Select):
    """Django renders a template for each option, and a project can have thousands of items."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> Any:
        chosen, choices = value or "", cast(list[tuple[str, str]], self.choices)
        options = (
            f'<option value="{escape(key)}"{" selected" if key == chosen else ""}>'
            f"{escape(label)}</option>"
            for key, label in choices
        )
        tag = flatatt({"name": name, **self.build_attrs(self.attrs, attrs)})
        return mark_safe(f"<select{tag}>{''.join(options)}</select>")
