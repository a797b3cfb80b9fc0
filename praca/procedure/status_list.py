"""The status list: one line for each report, as a customer's progress meeting asks for it."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from django.db.models import QuerySet

from praca.exports.columns import ExportColumn, Values, fields, joined, stored
from praca.exports.listing import Listing
from praca.lists.filters import ProblemFilter
from praca.problems.choices import Disposition, ReportState
from praca.problems.class_rules import CustomerSlot
from praca.problems.labels import state_label
from praca.problems.models import AgendaItem, Deadline, Problem, Waiver
from praca.projects.models import Project


def _rows(request: Any) -> QuerySet[Problem]:
    reports = Problem.objects.visible_to(request.user).submitted()
    return reports.filter(project=request.project).order_by("sequence")


def _in_words(name: str, words: dict[str, Any], own: str = "") -> ExportColumn:
    def value(row: Values) -> str:
        return str(row.get(own) or words.get(row[name], ""))

    return ExportColumn(name, (name, own) if own else (name,), value)


def _waivers(ids: list[int]) -> Iterator[tuple[int, str]]:
    for each in Waiver.objects.filter(problem__in=ids):
        yield each.problem_id, f"{each} ({each.status})"


def _meetings(ids: list[int]) -> Iterator[tuple[int, str]]:
    for each in AgendaItem.objects.filter(problem__in=ids).select_related("meeting"):
        yield each.problem_id, f"{each.meeting.number}, {each.meeting.date} ({each.decision})"


def _deadlines(of: Callable[[], Any], line: Callable[[Deadline], str]) -> Any:
    return lambda ids: ((each.problem_id, line(each)) for each in of().filter(problem__in=ids))


def _columns(projects: Sequence[Project]) -> list[ExportColumn]:
    states = {each: state_label(projects[0].pk, each) for each in ReportState.values}
    notified = Deadline.objects.filter(kind=Deadline.Kind.NOTIFICATION).exclude(met_on=None).all
    return [
        stored("number"),
        stored("class", "report_class__name"),
        stored("item", "item__name"),
        *fields(Problem, "unit", "identifier", "date_identified", "title"),
        _in_words("disposition", dict(Disposition.choices), "own_disposition__label"),
        _in_words("state", states),
        joined("board_meetings", _meetings),
        joined("customer_notified", _deadlines(notified, lambda each: str(each.met_on))),
        _in_words("customer_approval", dict(CustomerSlot.choices)),
        joined("waivers", _waivers),
        joined(
            "overdue",
            _deadlines(Deadline.objects.overdue, lambda each: f"{each.kind} ({each.due_on})"),
        ),
        stored("closed_on"),
    ]


STATUS_LIST = Listing("status-list", "Status list", Problem, _rows, _columns, ProblemFilter)
