"""The table of reports."""

import datetime
from collections.abc import Callable, Collection, Iterator
from functools import cache, cached_property
from html import escape
from itertools import groupby
from typing import Any, NamedTuple

from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString, mark_safe

from praca.common.orm.prepared import Among, listed, prepared
from praca.common.orm.related import read_related_of
from praca.lists.columns import ReportColumn
from praca.lists.groups import Group, GroupedReports, Grouping
from praca.lists.pages import Reports
from praca.problems import due_dates
from praca.problems.choices import OPEN_STATES, ReportKind
from praca.problems.models import CorrectiveAction, Problem

_NONE = mark_safe('<span class="none">—</span>')
_NAMES = dict(ReportKind.choices)
_LINKS = {field.name for field in Problem._meta.fields if field.is_relation}

ALWAYS_SHOWN = ("number", "title")
USUAL_COLUMNS = (
    *ALWAYS_SHOWN,
    "red_flag",
    "item",
    "state",
    "assignee",
    "due_date",
    "date_identified",
)
_LONGEST_ITEM = 17
# Of the usual columns, a narrow page drops these. It never drops one that was chosen.
_DROPPED = ("item", "date_identified")
# Cells that need no label on a phone or a card.
_PLAIN = (*ALWAYS_SHOWN, "tick", "red_flag", "state")


@prepared
def _with_late_action(ids: str, today: datetime.date) -> QuerySet[CorrectiveAction, int]:
    actions = CorrectiveAction.objects.filter(Among("problem", ids))
    return actions.filter(due_dates.actions_past_due(today)).values_list("problem", flat=True)


class Heading(NamedTuple):
    label: str
    css: str
    sorted: str  # The value of `aria-sort`.
    ordering: str  # What a click asks for.


class Section(NamedTuple):
    """The rows of one group that are on this page."""

    group: Group
    continued: bool
    rows: str


class ProblemTable:
    """One page of reports, which the filter has sorted by `order_by`."""

    tick = ReportColumn("", "tick", reads=("version",))
    number = ReportColumn("Number")
    title = ReportColumn("Title", "wide")
    red_flag = ReportColumn("Flag", "flag", descending_first=True)
    item = ReportColumn("Item", "short")
    state = ReportColumn("State")
    kind = ReportColumn("Kind")
    assignee = ReportColumn("Assignee", "short")
    due_date = ReportColumn("Due", "due")
    date_identified = ReportColumn("Identified")
    closed_on = ReportColumn("Closed")

    class Meta:
        order_by_field = "ordering"

    def __init__(
        self,
        problems: QuerySet[Problem],
        assigns_in: Collection[int],
        all_of: list[int] | None = None,
        chosen: dict[str, ReportColumn] | None = None,
        grouping: Grouping | None = None,
    ) -> None:
        """The open reports of the projects in `assigns_in` can be ticked."""
        self.assigns_in, self.order_by = assigns_in, ""
        self.is_chosen, self.grouping = bool(chosen), grouping
        self.columns = ({"tick": self.tick} if assigns_in else {}) | (chosen or _USUAL)
        read = (field for name, each in self.columns.items() for field in each.reads or [name])
        self.fields = tuple(sorted({"project", "state", *read}))
        self._overdue: set[int] = set()
        self._reports: Any = (
            GroupedReports(problems, grouping, self.fields)
            if grouping
            else Reports(problems, all_of, self.fields)
        )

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
        return self._with_what_cells_need(list(self.page))

    def _with_what_cells_need(self, shown: list[Problem]) -> list[Problem]:
        read_related_of(shown, *(name for name in self.fields if name in _LINKS))
        if "due_date" in self.columns:
            acting = listed(each.pk for each in shown if each.state == due_dates.WORKING_ON_ACTIONS)
            late = _with_late_action(acting, timezone.localdate())
            self._overdue = {*late, *(each.pk for each in shown if each.past_due)}
        return shown

    @property
    def body(self) -> str:
        return self._rows(self._shown)

    @property
    def sections(self) -> Iterator[Section]:
        groups, before = {each.key: each for each in self._reports.groups}, self.page.start_index()
        shown: list[Any] = self._shown
        for key, records in groupby(shown, lambda record: record.group):
            if group := groups.get(key):
                yield Section(group, group.start + 1 < before, self._rows(list(records)))

    def _rows(self, records: list[Problem]) -> str:
        """As HTML. A template would take ten times as long over a page's 450 cells."""
        cells = [(self._start(name), cell) for name, cell in self._cells.items()]
        rows = (
            "".join(f"{start}{_escaped(cell(record))}</td>" for start, cell in cells)
            for record in records
        )
        return mark_safe("".join(f"<tr>{row}</tr>\n" for row in rows))

    def _start(self, name: str) -> str:
        column = self.columns[name]
        if self.is_chosen and name not in _PLAIN:
            return format_html('<td class="{}" data-label="{}">', column.css, column.label)
        return f'<td class="{column.css}">' if column.css else "<td>"

    def cards(self, records: list[Problem]) -> Iterator[str]:
        """The same cells for the board, without the empty ones."""
        cells, left_out = self._cells, ["tick", "state", *ALWAYS_SHOWN]
        left_out += [] if self.is_chosen else ["date_identified"]
        names = [name for name in cells if name not in left_out]
        plain = _PLAIN if self.is_chosen else (*_PLAIN, "item", "assignee")
        for record in self._with_what_cells_need(records):
            facts = [
                ("" if name in plain else f"{self.columns[name].label}: ", value)
                for name in names
                if (value := cells[name](record)) and value is not _NONE
            ]
            yield format_html(
                "{}<p>{}</p>{}",
                cells["number"](record),
                record.title,
                format_html_join("", "<div>{}<div>{}</div></div>", facts),
            )

    @cached_property
    def _cells(self) -> dict[str, Callable[[Problem], Any]]:
        own: dict[str, Callable[[Problem], Any]] = {
            "tick": self.render_tick,
            "number": lambda each: format_html(
                '<a href="{}">{}</a>', each.get_absolute_url(), each.number
            ),
            "title": self.render_title,
            "red_flag": lambda each: self.render_red_flag(each.red_flag),
            "item": lambda each: _fitted(each.item.name),
            "state": lambda each: self.render_state(each, each.get_state_display()),
            "kind": lambda each: _NAMES.get(each.kind, _NONE),
            "assignee": lambda each: (
                self.render_assignee(each.assignee) if each.assignee else _NONE
            ),
            "due_date": self.render_due_date,
            "date_identified": lambda each: each.date_identified,
            "closed_on": lambda each: each.closed_on or _NONE,
        }
        return {
            name: _or_dash(column.cell) if column.cell else own[name]
            for name, column in self.columns.items()
        }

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
        if self.is_chosen:
            return format_html('<span title="{0}">{0}</span>', record.title)
        under = '<span title="{0}">{0}</span><span class="quiet if-narrow">{1}</span>'
        return format_html(under, record.title, record.item.name)

    def render_red_flag(self, value: bool) -> str:
        return format_html('<span class="tag bad">{}</span>', "⚑ Red") if value else ""

    def render_state(self, record: Problem, value: str) -> str:
        return _tag(record.state, value)

    def render_assignee(self, value: Any) -> str:
        return str(value.full_name or value.username)

    def render_due_date(self, record: Problem) -> str:
        date = record.due_date.isoformat() if record.due_date else ""
        if record.pk not in self._overdue:
            return date or _NONE
        what = "Overdue" if record.past_due else "Action overdue"
        return format_html('<div>{}</div><span class="tag bad">{}</span>', date, what)


def _escaped(value: Any) -> str:
    """As `conditional_escape`, without its cost of allowing for lazy text."""
    return value if isinstance(value, SafeString) else escape(str(value))


@cache
def _tag(state: str, name: str) -> str:
    return format_html('<span class="tag {}">{}</span>', state, name)


def _or_dash(cell: Callable[[Problem], Any]) -> Callable[[Problem], Any]:
    return lambda record: cell(record) or _NONE


STANDARD_COLUMNS = {
    name: column
    for name, column in vars(ProblemTable).items()
    if isinstance(column, ReportColumn) and name != "tick"
}
_USUAL = {
    name: column._replace(css=f"{column.css} optional") if name in _DROPPED else column
    for name, column in STANDARD_COLUMNS.items()
    if name in USUAL_COLUMNS
}


def _fitted(name: str) -> str:
    """Cut here, since the style sheet would cut the end, where names often differ."""
    if len(name) <= _LONGEST_ITEM:
        return name
    last = name.rpartition(" ")[2][-_LONGEST_ITEM // 2 :]
    start = name[: _LONGEST_ITEM - len(last)]
    return format_html(
        '<span title="{}">{}…{}</span>', name, start.rpartition(" ")[0] or start[:-1], last
    )
