"""The trends for any dates, counted by the database. A status report's are in `trends.py`.

`groupings.behind` lists the reports of each count, and a test holds the two together.
"""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from django.core.cache import caches
from django.db.models import Count, F, Min, Q, QuerySet
from django.db.models.functions import Coalesce, Greatest
from django.utils import timezone

from growth.status.groupings import AGES, FLOWS, GROUPINGS, PARETOS, age_label
from growth.status.periods import Span
from growth.status.scope import Scope
from growth.status.scrap_counts import scrap_and_rework
from growth.status.selectors import mark_of
from praca.codes.models import DefectCode
from praca.common.database import consistent_reads
from praca.common.idempotency import digest
from praca.common.orm.related import by_ids
from praca.common.types import Json
from praca.problems.cause_tree import root_cause_categories
from praca.problems.choices import OPEN_STATES, ReportState
from praca.problems.models import DefectivePart, Problem, Verification
from praca.projects.models import Item

Reports = QuerySet[Problem]
Tally = Iterable[tuple[Any, int]]


def counts_by_period(
    scope: Scope, step: str, date_from: datetime.date | None, date_to: datetime.date
) -> Json:
    """Kept until the project's next write."""
    with consistent_reads():
        asked = [scope.project.pk, scope.names, step, date_from, date_to, mark_of(scope.project)]
        if (counts := caches["charts"].get(key := f"trends:{digest(asked)}")) is None:
            reports = _counted(Scope(**scope.links))
            if date_from:
                span = Span(date_from, date_to, step)
            else:
                earliest = reports.aggregate(day=Min("date_identified"))["day"]
                span = Span.ending(date_to, step, earliest)
            counts = _count(reports, span)
            counts["scrap_and_rework"] = scrap_and_rework(scope.project.pk, reports, span)
            caches["charts"].set(key, counts)
    return dict(counts)


def _counted(scope: Scope) -> Reports:
    reports = scope.project.problems.submitted().exclude(state=ReportState.VOID)
    return reports.filter(scope.own_reports).order_by()


def _tally(rows: QuerySet[Any], by: Any) -> Tally:
    return rows.order_by().values_list(by).annotate(count=Count("*"))


def _count(reports: Reports, span: Span) -> Json:
    within = reports.filter(date_identified__range=(span.first, span.last))
    periods = _periods(reports, span)
    total = sum(each["opened"] for each in periods)
    return {
        "step": span.step,
        "date_from": span.first.isoformat(),
        "date_to": span.last.isoformat(),
        "totals": {name: sum(each[name] for each in periods) for name in FLOWS},
        "periods": periods,
        "pareto": {by: _pareto(by, rows) for by, rows in _described(within, total).items()},
        "ages": _ages(reports),
    }


def _periods(reports: Reports, span: Span) -> list[Json]:
    # With no date of its own, one closed elsewhere must still not count as open.
    closed = reports.filter(Q(closed_on__isnull=False) | Q(state=ReportState.CLOSED))
    closed_on = Coalesce("closed_on", "date_identified")
    by_day = {
        "opened": _tally(reports, F("date_identified")),
        "closed": _tally(closed, closed_on),
        "fixed": _fixes(reports),
        "recurred": _tally(reports.exclude(recurrence_of=None), F("date_identified")),
        # An import may close a report before its date identified. It was never open.
        "left": _tally(closed, Greatest(closed_on, "date_identified")),
    }
    counts: dict[str, Counter[int]] = defaultdict(Counter)
    for name, days in by_day.items():
        for day, count in days:
            if day <= span.last:
                counts[name][span.place_of(day)] += count
    rows, still_open = [], counts["opened"][-1] - counts["left"][-1]
    for place, period in enumerate(span.periods):
        still_open += counts["opened"][place] - counts["left"][place]
        rows.append(
            {
                "label": period.label,
                "date_from": period.first.isoformat(),
                "date_to": period.last.isoformat(),
                "whole": period.whole,
                **{name: counts[name][place] for name in FLOWS},
                "open": still_open,
            }
        )
    return rows


def _fixes(reports: Reports) -> Iterator[tuple[datetime.date, int]]:
    with_plans = reports.filter(no_action_reason="", occurrence_of=None)
    standing = Verification.objects.filter(problem__in=with_plans, withdrawn=False).order_by()
    rows = standing.values_list("date", "effectiveness").annotate(count=Count("*"))
    return ((day, count) for day, fixes, count in rows if fixes is None or fixes.high > 0)


def _described(reports: Reports, total: int) -> dict[str, Tally]:
    """For each Pareto chart: the facts that it groups by, and how many reports have them."""
    codes = dict(_tally(reports, Coalesce("final_code", "initial_code")))
    coded: list[tuple[Any, int]] = [
        (
            {"code": {"code": each.code, "name": each.name, "category": each.category}},
            codes[each.pk],
        )
        for each in by_ids(DefectCode, sorted(filter(None, codes)))
    ]
    coded.append(({"code": None}, codes.get(None, 0)))
    items = dict(_tally(reports, F("item")))
    suppliers = defaultdict(list)
    parts = DefectivePart.objects.filter(problem__in=reports, removed=False).exclude(supplier="")
    for report, supplier in parts.order_by("pk").values_list("problem", "supplier"):
        suppliers[report].append(supplier)
    alike = Counter(map(tuple, suppliers.values())) + Counter({(): total - len(suppliers)})
    return {
        "code": coded,
        "category": coded,
        "cause": _causes(reports),
        "item": [
            ({"item": each.key, "item_name": each.name}, items[each.pk])
            for each in by_ids(Item, list(items))
        ],
        "supplier": [({"suppliers": names}, count) for names, count in alike.items()],
        "test_type": [({"test_type": v}, n) for v, n in sorted(_tally(reports, F("test_type")))],
    }


def _causes(reports: Reports) -> Tally:
    counts, with_trees = Counter(dict(_tally(reports, F("root_cause_category")))), []
    roots = root_cause_categories(reports.values("pk"))
    for each in by_ids(Problem, list(roots), ("root_cause_category",)):
        counts[each.root_cause_category] -= 1
        with_trees.append(({"cause": each.root_cause_category, "root_causes": roots[each.pk]}, 1))
    return [*(({"cause": name}, count) for name, count in counts.items()), *with_trees]


def _pareto(by: str, described: Tally) -> list[Json]:
    """Largest first. Reports that give no value come last."""
    labels, counts = dict[str, str](), Counter[str]()
    for facts, count in described:
        for key, label in PARETOS[by].of(facts, "").items():
            labels.setdefault(key, label)
            counts[key] += count
    order = sorted(+counts, key=lambda key: (not key, -counts[key], key))
    return [{"group": key, "label": labels[key], "count": counts[key]} for key in order]


def _ages(reports: Reports) -> list[Json]:
    counts, today = Counter[str](), timezone.localdate().isoformat()
    for day, count in _tally(reports.filter(state__in=OPEN_STATES), F("date_identified")):
        facts: Any = {"state": OPEN_STATES[0], "found": day.isoformat()}
        counts.update(dict.fromkeys(GROUPINGS["age"].of(facts, today), count))
    return [{"group": key, "label": age_label(key), "count": counts[key]} for key in AGES]
