"""The table of reports."""

import datetime
from collections.abc import Collection
from functools import cached_property
from typing import Any

import django_tables2 as tables
from django.utils import timezone
from django.utils.html import conditional_escape, format_html
from django.utils.safestring import mark_safe
from django_tables2.data import TableData

from praca.common.prepared import Among, listed, prepared
from praca.common.related import read_related_of
from praca.lists.pages import Reports
from praca.problems.choices import OPEN_STATES, Kind, State
from praca.problems.models import CorrectiveAction, Problem


def _cells(name: str) -> dict[str, Any]:
    return {"td": {"class": name}}


_READ = (
    *("project", "number", "title", "red_flag", "item", "state", "kind", "assignee", "version"),
    *("due_date", "date_identified", "closed_on"),
)
_NONE = "—"
_NAMES = {**dict(State.choices), **dict(Kind.choices)}


@prepared
def _with_late_action(ids: str, today: datetime.date) -> Any:
    actions = CorrectiveAction.objects.filter(Among("problem", ids), removed=False)
    return actions.filter(done_date=None, due_date__lt=today).values_list("problem", flat=True)


class _Sorted(TableData):
    verbose_name, verbose_name_plural = "report", "reports"

    def __len__(self) -> int:
        return len(self.data)

    def order_by(self, aliases: Any) -> None:
        """The filter has sorted the rows, as it does for the API."""


class ProblemTable(tables.Table):
    tick = tables.Column(empty_values=(), orderable=False, attrs=_cells("tick"))
    number = tables.Column(linkify=True)
    title = tables.Column(attrs=_cells("wide"))
    red_flag = tables.Column("Flag", initial_sort_descending=True)
    item = tables.Column("Item", "item__name", attrs=_cells("wraps optional"))
    state = tables.Column()
    kind = tables.Column("Kind", attrs=_cells("spare"))
    assignee = tables.Column("Assignee", attrs=_cells("person"))
    due_date = tables.Column("Due", empty_values=())
    date_identified = tables.DateColumn(
        "Y-m-d", short=False, verbose_name="Identified", attrs=_cells("optional")
    )
    closed_on = tables.DateColumn(
        "Y-m-d", short=False, verbose_name="Closed", attrs=_cells("spare")
    )

    class Meta:
        order_by_field = "ordering"

    def __init__(
        self, problems: Any, assigns_in: Collection[int], all_of: list[int] | None = None
    ) -> None:
        """The open reports of the projects in `assigns_in` can be ticked."""
        rows = _Sorted(Reports(problems, all_of, _READ))
        super().__init__(rows, order_by=(), exclude=() if assigns_in else ("tick",))
        self.assigns_in = assigns_in

    @cached_property
    def _shown(self) -> list[Problem]:
        shown = [row.record for row in self.paginated_rows]
        read_related_of(shown, "project", "item", "assignee")
        return shown

    @property
    def body(self) -> str:
        """The rows as HTML. A template would take ten times as long over their 550 cells."""
        starts = [(each.name, f"<td {each.attrs['td'].as_html()}>") for each in self.columns]
        rows = (
            "".join(f"{start}{conditional_escape(cells[name])}</td>" for name, start in starts)
            for cells in map(self._cells, self._shown)
        )
        return mark_safe("".join(f"<tr>{row}</tr>\n" for row in rows))

    def _cells(self, record: Problem) -> dict[str, Any]:
        return {
            "tick": self.render_tick(record),
            "number": format_html('<a href="{}">{}</a>', record.get_absolute_url(), record.number),
            "title": self.render_title(record),
            "red_flag": self.render_red_flag(record.red_flag),
            "item": record.item.name,
            "state": self.render_state(record, _NAMES[record.state]),
            "kind": _NAMES.get(record.kind, _NONE),
            "assignee": self.render_assignee(record.assignee) if record.assignee else _NONE,
            "due_date": self.render_due_date(record),
            "date_identified": record.date_identified,
            "closed_on": record.closed_on or _NONE,
        }

    @cached_property
    def _overdue(self) -> set[int]:
        acting = listed(each.pk for each in self._shown if each.state == State.ACTION)
        late = _with_late_action(acting, timezone.localdate())
        return {*late, *(each.pk for each in self._shown if each.past_due)}

    def _may_tick(self, problem: Problem) -> bool:
        return problem.project_id in self.assigns_in and problem.state in OPEN_STATES

    @property
    def has_ticks(self) -> bool:
        return any(map(self._may_tick, self._shown))

    def render_tick(self, record: Problem) -> str:
        if not self._may_tick(record):
            return ""
        box = '<input type="checkbox" name="report" value="{}.{}" aria-label="Tick {}">'
        return format_html(box, record.pk, record.version, record.number)

    def render_title(self, record: Problem) -> str:
        under = '{}<span class="quiet if-narrow">{}</span>'
        return format_html(under, record.title, record.item.name)

    def render_red_flag(self, value: bool) -> str:
        return format_html('<span class="tag bad">{}</span>', "⚑ Red") if value else ""

    def render_state(self, record: Problem, value: str) -> str:
        return format_html('<span class="tag {}">{}</span>', record.state, value)

    def render_assignee(self, value: Any) -> str:
        return str(value.full_name or value.username)

    def render_due_date(self, record: Problem) -> str:
        date = record.due_date.isoformat() if record.due_date else ""
        if record.pk not in self._overdue:
            return date or _NONE
        what = "Overdue" if record.past_due else "Action overdue"
        return format_html('<div>{}</div><span class="tag bad">{}</span>', date, what)
