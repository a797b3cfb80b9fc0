"""A month's figures, from the records as they stand. Every report counts, restricted or not."""

import datetime
import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from statistics import median
from typing import Any

from django.db.models import Q
from django.utils import timezone

from praca.articles.models import ArticleLine
from praca.common.database import consistent_reads
from praca.journal.models import Entry
from praca.management_report.months import COUNT, Months
from praca.problems.choices import ReportState
from praca.problems.deadlines import dispositioned_on
from praca.problems.models import CorrectiveAction, Deadline
from praca.projects.models import Project
from praca.suppliers.scorecard import (
    FAILURES,
    REPEATS,
    Period,
    Scorecard,
    costs_of,
    in_time,
    scorecard,
)

LABELS = {
    "opened": "Opened",
    "failures": "Failures among them",
    "repeats": "Repeats among them",
    "closed": "Closed",
    "closed_undated": "Closed with no date",
    "reopened": "Reopened",
    "open": "Open at the end",
    "overdue": "Overdue at the end",
    "dispositioned": "Dispositioned",
    "disposition_median": "Days to disposition, median",
    "disposition_p90": "Days to disposition, 90th percentile",
    "closure_median": "Days to closure, median",
    "closure_p90": "Days to closure, 90th percentile",
    "deadlines_due": "Deadlines due",
    "deadlines_met": "Deadlines met",
    "cost": "Cost",
    "quantity_without_cost": "Quantity with no cost given",
}
NO_CLASS = "No class"
Figures = dict[str, Any]
_PAST_REVIEW = (ReportState.ACTION, ReportState.APPROVAL, ReportState.CLOSED)


@dataclass(frozen=True)
class MonthlyReport:
    project: Project
    months: Months
    trend: list[Figures]  # The chosen month is the last.
    classes: list[tuple[str, Figures]]  # Empty if the project has none.
    deadlines: list[tuple[str, int, int]]  # Each kind, with those due and those met.
    repeats: list[int]  # The ids of the month's, whoever may see them.
    suppliers: Scorecard  # Of those with anything in the month.

    @property
    def month(self) -> datetime.date:
        return self.months.firsts[-1]

    @property
    def total(self) -> Figures:
        return self.trend[-1]


def monthly_report(project: Project, month: datetime.date) -> MonthlyReport:
    months = Months(month)
    with consistent_reads():
        tally = _Tally(project, months)
        names: dict[int | None, str] = dict(
            project.report_classes.order_by("-rank", "pk").values_list("pk", "name")
        )
        card = scorecard(project, Period(month, months.lasts[-1]))
    every = [*names, None]
    classes = [(names.get(pk, NO_CLASS), tally.figures(COUNT - 1, [pk])) for pk in every]
    if not names:
        classes = []
    elif not any(classes[-1][1].values()):
        classes.pop()
    active = ("reports", "discrepancies", "quantity_dispositioned", "requests")
    rows = [row for row in card.rows if any(row[1][name] for name in active)]
    return MonthlyReport(
        project,
        months,
        [tally.figures(place, every) for place in range(COUNT)],
        classes,
        [
            (str(kind.label), due, tally.by_kind[kind, True])
            for kind in Deadline.Kind
            if (due := tally.by_kind[kind, True] + tally.by_kind[kind, False])
        ],
        tally.repeats,
        Scorecard(card.period, rows, card.total),
    )


def _midnight(day: datetime.date) -> datetime.datetime:
    return timezone.make_aware(datetime.datetime.combine(day, datetime.time()))


def _spread(name: str, days: list[int]) -> Figures:
    """The percentile is by nearest rank, so it is a time that some report really took."""
    days = sorted(days)
    return {
        f"{name}_median": median(days) if days else None,
        f"{name}_p90": days[math.ceil(len(days) * 9 / 10) - 1] if days else None,
    }


class _Tally:
    """Sums and lists of days, by a month's place and a class's id."""

    def __init__(self, project: Project, months: Months) -> None:
        self.project, self.months = project, months
        self.reports = project.problems.submitted().exclude(state=ReportState.VOID).order_by()
        self.sums: dict[tuple[int | None, int | None], Any] = defaultdict(Counter)
        self.days: dict[tuple[str, int | None, int | None], list[int]] = defaultdict(list)
        self.by_kind: Counter[tuple[str, bool]] = Counter()
        self.repeats: list[int] = []
        self._late: dict[int, int] = defaultdict(int)  # By report, a set of months.
        self._passed = dispositioned_on(project)
        self._add_deadlines()
        self._add_late_actions()
        self._add_reports()
        self._add_kinds()
        self._add_reopenings()
        self._add_costs()

    def _entries(self, action: str) -> Any:
        return Entry.objects.filter(chain=self.project.pk, action=action).order_by()

    def _add_deadlines(self) -> None:
        months, (first, last) = self.months, self.months.whole_span
        deadlines = Deadline.objects.in_force().filter(project=self.project, due_on__lte=last)
        rows = deadlines.exclude(due_on__lt=first, met_on__lt=first).order_by()
        for report, of_class, kind, due, met in rows.values_list(
            "problem", "problem__report_class", "kind", "due_on", "met_on"
        ):
            if (punctual := in_time(met, due, months.today)) is None:
                continue
            if not punctual:
                self._late[report] |= months.late(due, met)
            sums = self.sums[place := months.place(due), of_class]
            sums["deadlines_due"] += 1
            sums["deadlines_met"] += punctual
            self.by_kind[kind, punctual] += place == COUNT - 1

    def _add_late_actions(self) -> None:
        """As in the list of reports, an action is late only once its plan has passed review."""
        first, last = self.months.span
        actions = CorrectiveAction.objects.filter(
            Q(done_date=None) | Q(done_date__gt=first),
            problem__project=self.project,
            problem__state__in=_PAST_REVIEW,
            removed=False,
            due_date__lte=last,
        )
        for report, due, done in actions.order_by().values_list("problem", "due_date", "done_date"):
            agreed = self.months.ending_between(self._passed.get(report, due), None)
            self._late[report] |= self.months.late(due, done) & agreed

    def _add_reports(self) -> None:
        months = self.months
        standing: Counter[tuple[str, int | None, int]] = Counter()
        first, last = months.span
        # A closure can be back-dated to before the review that came ahead of it.
        reviewed = self._entries("report.passed_review").filter(at__gte=_midnight(first))
        over = Q(state=ReportState.CLOSED, date_identified__lt=first) & ~Q(closed_on__gte=first)
        wanted = self.reports.filter(~over | Q(pk__in=reviewed.values("subject_id")))
        rows = wanted.filter(date_identified__lte=last).values_list(
            "pk", "report_class", "state", "date_identified", "closed_on", "due_date"
        )
        for pk, of_class, state, found, closed_on, due in rows.iterator(5000):
            assert found, "only a draft can lack the date"
            # One that was closed elsewhere may have no date. None closes before it is found.
            closed = max(closed_on or found, found) if state == ReportState.CLOSED else None
            if (place := months.place(passed := self._passed.get(pk))) is not None and passed:
                self.days["disposition", place, of_class].append(max((passed - found).days, 0))
            if closed and closed < first:
                continue
            self.sums[months.place(found), of_class]["opened"] += 1
            if closed:
                sums = self.sums[place := months.place(closed), of_class]
                sums["closed"] += 1
                if closed_on:
                    self.days["closure", place, of_class].append((closed - found).days)
                else:
                    sums["closed_undated"] += 1
            is_open = months.ending_between(found, closed)
            late = self._late.get(pk, 0) | (months.late(due, None) if due else 0)
            standing["open", of_class, is_open] += 1
            standing["overdue", of_class, is_open & late] += 1
        for (name, class_id, held), count in standing.items():
            for each in range(COUNT):
                self.sums[each, class_id][name] += count * (held >> each & 1)

    def _add_kinds(self) -> None:
        opened = self.reports.filter(date_identified__range=self.months.span)
        for name, which in (("failures", FAILURES), ("repeats", REPEATS)):
            rows = opened.filter(which).values_list("pk", "report_class", "date_identified")
            for pk, of_class, found in rows:
                self.sums[place := self.months.place(found), of_class][name] += 1
                if name == "repeats" and place == COUNT - 1:
                    self.repeats.append(pk)

    def _add_reopenings(self) -> None:
        entries = self._entries("report.reopened")
        reopened = self.reports.filter(pk__in=entries.values("subject_id"))
        classes = dict(reopened.values_list("pk", "report_class"))
        for pk, place in {
            (pk, self.months.place(timezone.localdate(at)))
            for pk, at in entries.values_list("subject_id", "at")
            if pk in classes
        }:
            self.sums[place, classes[pk]]["reopened"] += 1

    def _add_costs(self) -> None:
        lines = ArticleLine.objects.standing().filter(
            project=self.project, dispositioned_on__range=self.months.span
        )
        for day, of_class, quantity, material, labour in lines.exclude(disposition="").values_list(
            "dispositioned_on", "problem__report_class", "quantity", *ArticleLine.COSTS
        ):
            self.sums[self.months.place(day), of_class].update(costs_of(quantity, material, labour))

    def figures(self, place: int, classes: list[int | None]) -> Figures:
        found: Figures = {
            name: sum(self.sums[place, each][name] for each in classes) for name in LABELS
        }
        for name in ("closure", "disposition"):
            days = [day for each in classes for day in self.days[name, place, each]]
            found |= _spread(name, days)
        return found | {"dispositioned": len(days), "cost": round(found["cost"], 2)}
