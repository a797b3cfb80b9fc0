"""The table of reports."""

import datetime
from collections.abc import Collection, Iterator
from functools import cached_property
from typing import Any, NamedTuple

from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.html import conditional_escape, format_html
from django.utils.safestring import mark_safe

from praca.common.orm.prepared import Among, listed, prepared
from praca.common.orm.related import read_related_of
from praca.lists.pages import Reports
from praca.problems import due_dates
from praca.problems.choices import OPEN_STATES, ReportKind, ReportState
from praca.problems.models import CorrectiveAction, Problem

_NONE = mark_safe('<span class="none">—</span>')
_NAMES = {**dict(ReportState.choices), **dict(ReportKind.choices)}


@prepared
def _with_late_action(ids: str, today: datetime.date) -> QuerySet[CorrectiveAction, int]:
    actions = CorrectiveAction.objects.filter(Among("problem", ids))
    return actions.filter(due_dates.actions_past_due(today)).values_list("problem", flat=True)


class ReportColumn(NamedTuple):
    label: str
    css: str = ""
    descending_first: bool = False


class Heading(NamedTuple):
    label: str
    css: str
    sorted: str  # The value of `aria-sort`.
    ordering: str  # What a click asks for.


class ProblemTable:
    """One page of reports, which the filter has sorted by `order_by`."""

    tick = ReportColumn("", "tick")
    number = ReportColumn("Number")
    title = ReportColumn("Title", "wide")
    red_flag = ReportColumn("Flag", "flag", descending_first=True)
    item = ReportColumn("Item", "item optional")
    state = ReportColumn("State")
    kind = ReportColumn("Kind", "spare")
    assignee = ReportColumn("Assignee", "person")
    due_date = ReportColumn("Due", "due")
    date_identified = ReportColumn("Identified", "optional")
    closed_on = ReportColumn("Closed", "spare")

    class Meta:
        order_by_field = "ordering"

    def __init__(
        self,
        problems: QuerySet[Problem],
        assigns_in: Collection[int],
        all_of: list[int] | None = None,
    ) -> None:
        """The open reports of the projects in `assigns_in` can be ticked."""
        self.assigns_in, self.order_by = assigns_in, ""
        self.columns = {
            name: column
            for name, column in vars(ProblemTable).items()
            if isinstance(column, ReportColumn) and (assigns_in or name != "tick")
        }
        fields = ("project", "version", *(name for name in self.columns if name != "tick"))
        self._reports: Any = Reports(problems, all_of, fields)

    def paginate(self, per_page: int = 50, page: Any = 1) -> None:
        self.paginator = Paginator(self._reports, per_page)
        self.page = self.paginator.get_page(page)

    @property
    def headings(self) -> Iterator[Heading]:
        terms = self.order_by.split(",")
        for name, column in self.columns.items():
            if name in terms:
                now, on_click = "ascending", f"-{name}"
            elif f"-{name}" in terms:
                now, on_click = "descending", name
            else:
                now, on_click = "none", f"-{name}" if column.descending_first else name
            yield Heading(column.label, column.css, now, on_click)

    @cached_property
    def _shown(self) -> list[Problem]:
        shown = list(self.page)
        read_related_of(shown, "project", "item", "assignee")
        return shown

    @property
    def body(self) -> str:
        """The rows as HTML. A template would take ten times as long over their 550 cells."""
        starts = {
            name: f'<td class="{column.css}">' if column.css else "<td>"
            for name, column in self.columns.items()
        }
        rows = (
            "".join(
                f"{start}{conditional_escape(cells[name])}</td>" for name, start in starts.items()
            )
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
        acting = listed(
            each.pk for each in self._shown if each.state == due_dates.WORKING_ON_ACTIONS
        )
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
        # The tooltip has the whole of a title that the row cuts short.
        under = '<span title="{0}">{0}</span><span class="quiet if-narrow">{1}</span>'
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
