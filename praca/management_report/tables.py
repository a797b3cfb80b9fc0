"""The report as tables, which the page, the PDF and the workbook all draw."""

from typing import NamedTuple

from praca.accounts.models import User
from praca.exchange.writing import Cell
from praca.management_report.figures import LABELS, MonthlyReport
from praca.problems.models import Problem
from praca.suppliers import scorecard

MOST_REPEATS = 50
_TREND = {
    "opened": "Opened",
    "closed": "Closed",
    "open": "Open at the end",
    "overdue": "Overdue at the end",
    "repeats": "Repeats",
    "disposition_median": "Median days to disposition",
    "closure_median": "Median days to closure",
    "deadlines_due": "Deadlines due",
    "deadlines_met": "Deadlines met",
    "cost": "Cost",
}
_SUPPLIER = (
    "reports",
    "failures",
    "repeats",
    "lots_affected",
    "cost",
    "requests",
    "answers_due",
    "answers_on_time",
)
BASIS = (
    "From the records as they stand now, so a correction or a reopening changes earlier months. "
    "Void reports are left out, and restricted ones are counted."
)


class Table(NamedTuple):
    title: str
    heads: list[str]
    rows: list[list[Cell]]
    note: str = ""
    of_words: bool = False  # Otherwise every column but the first holds numbers.
    charted: bool = False

    @property
    def shown(self) -> list[list[str]]:
        return [[_shown(cell) for cell in row] for row in self.rows]


def _shown(cell: Cell) -> str:
    if isinstance(cell, int | float):
        return f"{cell:,.0f}" if cell == int(cell) else f"{cell:,.2f}"
    return "–" if cell is None else str(cell)


def period_in_words(report: MonthlyReport) -> str:
    so_far = "" if report.months.complete else f", up to {report.months.lasts[-1]}"
    return f"{report.month:%B %Y}{so_far}"


def visible_repeats(user: User, report: MonthlyReport) -> list[tuple[str, str, str]]:
    """The number, the title, and the number of what it repeats if that may be seen."""
    visible = Problem.objects.visible_to(user).filter(project=report.project)
    found: list[Problem] = []
    ids = sorted(report.repeats)
    for start in range(0, len(ids), 500):
        found += visible.filter(pk__in=ids[start : start + 500]).order_by("pk")[:MOST_REPEATS]
        if len(found) >= MOST_REPEATS:
            break
    earlier = {
        each: each.recurrence_of_id or each.occurrence_of_id for each in found[:MOST_REPEATS]
    }
    numbers = dict(
        visible.filter(pk__in=[pk for pk in earlier.values() if pk]).values_list("pk", "number")
    )
    return [
        (each.number, each.title, numbers.get(pk or 0, "A restricted report"))
        for each, pk in earlier.items()
    ]


def tables(user: User, report: MonthlyReport) -> list[Table]:
    """Those with nothing to say are left out."""
    columns = [("All reports", report.total), *report.classes]
    summary = Table(
        "The month",
        ["Figure", *(name for name, _ in columns)],
        [[label, *(figures[key] for _, figures in columns)] for key, label in LABELS.items()],
    )
    trend = Table(
        "Twelve months",
        ["Month", *_TREND.values()],
        [
            [f"{first:%Y-%m}", *(figures[key] for key in _TREND)]
            for first, figures in zip(report.months.firsts, report.trend, strict=True)
        ],
        charted=True,
    )
    deadlines = Table("Deadlines", ["Deadline", "Due", "Met"], [[*row] for row in report.deadlines])
    named = visible_repeats(user, report)
    more = len(report.repeats) - len(named)
    repeats = Table(
        "Repeat problems",
        ["Report", "Title", "Repeats"],
        [[*row] for row in named],
        f"{more:,} not listed: restricted, or beyond the first {MOST_REPEATS}." if more else "",
        of_words=True,
    )
    suppliers = Table(
        "Suppliers",
        ["Supplier", *(scorecard.LABELS[key] for key in _SUPPLIER)],
        [
            [supplier.name, *(figures[key] for key in _SUPPLIER)]
            for supplier, figures in report.suppliers.rows
        ],
        "Only spellings that are matched to a supplier count for it.",
    )
    every = (summary, trend, deadlines, repeats, suppliers)
    return [each for each in every if each.rows or (each is repeats and more)]
