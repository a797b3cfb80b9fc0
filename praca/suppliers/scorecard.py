"""Each supplier's figures over a period. They count every report, restricted or not."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from statistics import median
from typing import Any, NamedTuple

from django.db.models import Q
from django.utils import timezone

from praca.discrepancies.models import DiscrepancyState
from praca.problems.choices import ReportState
from praca.projects.models import Project
from praca.suppliers.models import Answer, RequestState, Supplier
from praca.suppliers.reach import LOT_OF_LINE, Reach, Sources, lines_at_fault

LABELS = {
    "reports": "Reports",
    "failures": "Failures",
    "repeats": "Repeats",
    "discrepancies": "Minor discrepancies",
    "lots_on_record": "Lots received, at any time",
    "quantity_on_record": "Quantity received, at any time",
    "lots_affected": "Lots affected",
    "quantity_reported": "Quantity reported",
    "quantity_dispositioned": "Quantity dispositioned",
    "cost": "Cost",
    "quantity_without_cost": "Quantity with no cost given",
    "requests": "Requests",
    "requests_cancelled": "Requests cancelled",
    "containments_due": "Containments due",
    "containments_on_time": "Containments on time",
    "answers_due": "Answers due",
    "answers_on_time": "Answers on time",
    "answers_judged": "First answers judged",
    "accepted_first_time": "Accepted first time",
    "median_days_to_answer": "Median days to answer",
}
Figures = dict[str, Any]
REPEATS = Q(recurrence_of__isnull=False) | Q(occurrence_of__isnull=False)
FAILURES = Q(counts_as_failure=True, relevant=True)


class Period(NamedTuple):
    first: datetime.date
    last: datetime.date


@dataclass(frozen=True)
class Scorecard:
    period: Period
    rows: list[tuple[Supplier, Figures]]
    total: Figures  # A report that concerns two suppliers counts once.


def scorecard(project: Project, period: Period) -> Scorecard:
    suppliers = list(project.suppliers.all())
    counter = _Counter(project, period)
    rows = [(each, counter.figures([each.pk])) for each in suppliers]
    return Scorecard(period, rows, counter.figures([each.pk for each in suppliers]))


def in_time(
    done: datetime.date | None, due: datetime.date | None, today: datetime.date
) -> bool | None:
    """None until it is known: nothing was asked, or it is neither done nor late."""
    if due is None or (done is None and due >= today):
        return None
    return done is not None and done <= due


def costs_of(quantity: int, material: float | None, labour: float | None) -> Figures:
    """Of one article line."""
    uncosted = material is None and labour is None
    return {"cost": (material or 0) + (labour or 0), "quantity_without_cost": quantity * uncosted}


class _Counter:
    def __init__(self, project: Project, period: Period) -> None:
        self.project, self.period, self.sources = project, period, Sources(project)
        reports = project.problems.submitted().exclude(state=ReportState.VOID).order_by()
        reports = reports.filter(date_identified__range=period)
        self.reach = Reach(self.sources, reports)
        if not self.reach.reports:
            reports = reports.none()
        self.failures = set(reports.filter(FAILURES).values_list("pk", flat=True))
        self.repeats = set(reports.filter(REPEATS).values_list("pk", flat=True))
        counted = reports.filter(quantity_affected__isnull=False)
        self.quantities: dict[int, Any] = dict(counted.values_list("pk", "quantity_affected"))
        self.sums: dict[int, Any] = defaultdict(Counter)
        self.days_to_answer: dict[int, list[int]] = defaultdict(list)
        self._add_lots()
        self._add_discrepancies()
        self._add_lines()
        self._add_requests()

    def _add_lots(self) -> None:
        for lot, supplier in self.sources.supplier_of_lot.items():
            received = self.sources.received[lot]
            self.sums[supplier].update(lots_on_record=1, quantity_on_record=received)

    def _add_discrepancies(self) -> None:
        # One that was raised to a report counts as that report.
        entries = self.project.discrepancies.filter(
            date_identified__range=self.period, problem=None
        ).exclude(state=DiscrepancyState.VOID)
        for text in entries.exclude(supplier="").values_list("supplier", flat=True):
            if supplier := self.sources.supplier_of_text.get(text):
                self.sums[supplier]["discrepancies"] += 1

    def _add_lines(self) -> None:
        lines = lines_at_fault(self.project).filter(dispositioned_on__range=self.period)
        for quantity, material, labour, *of_lot in lines.exclude(disposition="").values_list(
            "quantity", "material_cost", "labour_cost", *LOT_OF_LINE
        ):
            if lot := self.sources.lot_of_line(*of_lot):
                sums = self.sums[self.sources.supplier_of_lot[lot]]
                sums.update(costs_of(quantity, material, labour), quantity_dispositioned=quantity)

    def _add_requests(self) -> None:
        requests = self.project.supplier_requests.standing().filter(raised_on__range=self.period)
        firsts = Answer.objects.filter(request__in=requests, round=1).select_related("request")
        today = timezone.localdate()
        for first in firsts:
            request, sums = first.request, self.sums[first.request.supplier_id]
            if request.state == RequestState.CANCELLED:
                sums["requests_cancelled"] += 1
                continue
            # By the first dates, or rescheduling would make any answer punctual.
            contained = in_time(request.contained_on, request.first_containment_due, today)
            answered = in_time(first.sent_on, request.first_answer_due, today)
            sums.update(
                requests=1,
                containments_due=int(contained is not None),
                containments_on_time=int(bool(contained)),
                answers_due=int(answered is not None),
                answers_on_time=int(bool(answered)),
                answers_judged=int(bool(first.outcome)),
                accepted_first_time=int(first.outcome == Answer.Outcome.ACCEPTED),
            )
            if first.sent_on:
                days = (first.sent_on - request.raised_on).days
                self.days_to_answer[request.supplier_id].append(days)

    def figures(self, suppliers: Sequence[int]) -> Figures:
        reports: Collection[int] = {pk for each in suppliers for pk in self.reach.reports[each]}
        days = [day for each in suppliers for day in self.days_to_answer[each]]
        sums = {name: sum(self.sums[each][name] for each in suppliers) for name in LABELS}
        return sums | {
            "reports": len(reports),
            "failures": len(self.failures.intersection(reports)),
            "repeats": len(self.repeats.intersection(reports)),
            "lots_affected": sum(len(self.reach.lots[each]) for each in suppliers),
            "quantity_reported": sum(self.quantities.get(pk, 0) for pk in reports),
            "cost": round(sums["cost"], 2),
            "median_days_to_answer": median(days) if days else None,
        }
