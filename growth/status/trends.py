"""Counts of a scope's reports: by group, by quarter, by age and by state."""

from collections import Counter, defaultdict
from itertools import pairwise
from statistics import median

from growth.methods import rises
from growth.status.fact_types import Facts, ReportFacts
from growth.status.groupings import (
    AGES,
    FLOWS,
    GROUPINGS,
    PARETOS,
    Grouping,
    age_label,
    counted,
    days_between,
    quarter_of,
)
from praca.common.types import Json
from praca.problems.choices import OPEN_STATES

WATCHED = ("code", "item", "lot")
RECENT_QUARTERS = 4


def trends(facts: Facts, runs: list[Json]) -> Json:
    """`runs` are the track points of the campaigns' own runs."""
    reports, today = counted(facts), facts["date"]
    first_found = min((each["found"] for each in reports), default=today)
    dates = {today, *(each["found"] for each in reports), *(run["date"] for run in runs)}
    quarters = _quarters(min(dates), max(dates))
    ages = Counter(key for each in reports for key, _ in GROUPINGS["age"].groups(each, today))
    return {
        "reports": len(reports),
        "recent_quarters": quarters[-RECENT_QUARTERS:],
        "pareto": {name: _pareto(reports, by, today) for name, by in PARETOS.items()},
        "quarters": _flows(reports, runs, quarters, today),
        "ages": [{"group": key, "label": age_label(key), "count": ages[key]} for key in AGES],
        "states": _stays(reports, today, quarters[-RECENT_QUARTERS:]),
        "rises": rising(reports, today, first_found),
        "days_on_record": days_between(first_found, today) + 1,
    }


def _quarters(first: str, last: str) -> list[str]:
    years = range(int(first[:4]), int(last[:4]) + 1)
    every = (f"{year}-Q{quarter}" for year in years for quarter in (1, 2, 3, 4))
    return [each for each in every if quarter_of(first) <= each <= quarter_of(last)]


def _pareto(reports: list[ReportFacts], grouping: Grouping, today: str) -> list[Json]:
    """Largest first. Reports that give no value come last, and are left out of the shares."""
    labels: dict[str, str] = {}
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for report in reports:
        for key, label in grouping.of(report, today).items():
            labels.setdefault(key, label)
            counts[key][quarter_of(report["found"])] += 1
    whole, so_far, rows = sum(counts[key].total() for key in counts if key), 0, []
    for key in sorted(counts, key=lambda key: (not key, -counts[key].total(), key)):
        so_far += counts[key].total()
        rows.append(
            {
                "group": key,
                "label": labels[key],
                "count": counts[key].total(),
                "cumulative_share": so_far / whole if key else None,
                "by_quarter": dict(sorted(counts[key].items())),
            }
        )
    return rows


def _flows(
    reports: list[ReportFacts], runs: list[Json], quarters: list[str], today: str
) -> list[Json]:
    counts = {
        name: Counter(quarter_of(flow.dated_by(r)) for r in reports if flow.groups(r, today))
        for name, flow in FLOWS.items()
    }
    counts["runs"] = Counter(quarter_of(run["date"]) for run in runs)
    counts["failed_runs"] = Counter(quarter_of(r["date"]) for r in runs if r["event"] == "fail")
    rows, so_far = [], Counter[str]()
    for quarter in quarters:
        row = {name: found[quarter] for name, found in counts.items()}
        so_far.update(row)
        cumulative = {name: so_far[name] for name in counts}
        still_open = so_far["opened"] - so_far["closed"]
        rows.append({"quarter": quarter, **row, "open": still_open, "cumulative": cumulative})
    return rows


def _stays(reports: list[ReportFacts], today: str, quarters: list[str]) -> list[Json]:
    """Time spent in each state. Unfinished stays would shorten the median, so are given apart."""
    ended: dict[str, list[tuple[str, int]]] = defaultdict(list)
    waiting: dict[str, list[int]] = defaultdict(list)
    visited: Counter[str] = Counter()
    for report in reports:
        for state, _ in GROUPINGS["state"].groups(report, today):
            visited[state] += 1
        for (state, entered), (_, left) in pairwise(report["stays"]):
            ended[state].append((quarter_of(left), days_between(entered, left)))
        for state, entered in report["stays"][-1:]:
            waiting[state].append(days_between(entered, today))
    return [
        {
            "group": state.value,
            "label": str(state.label),
            "reports": visited[state],
            "median_days": _median([days for _, days in ended[state]]),
            "by_quarter": {
                quarter: _median([days for left, days in ended[state] if left == quarter])
                for quarter in quarters
            },
            "there_now": len(waiting[state]),
            "longest_wait": max(waiting[state], default=None),
        }
        for state in OPEN_STATES
    ]


def _median(days: list[int]) -> float | None:
    return median(days) if days else None


def rising(reports: list[ReportFacts], today: str, first_found: str) -> list[Json]:
    ages, labels = defaultdict(list), {}
    for report in reports:
        age = days_between(report["found"], today)
        for by in WATCHED if age < rises.LOOKBACK else ():
            for key, label in GROUPINGS[by].of(report, today).items():
                if key:
                    ages[by, key].append(age)
                    labels[by, key] = f"{GROUPINGS[by].title} {label}"
    series = list(ages)
    found = rises.rises(list(ages.values()), days_between(first_found, today) + 1)
    return [
        {
            "by": series[alarm.series][0],
            "group": series[alarm.series][1],
            "label": labels[series[alarm.series]],
            "text": f"Rising: {alarm.count:,} reports in the last {alarm.days} days, against "
            f"{alarm.baseline_count:,} in the {alarm.baseline_days} days before.",
            **{name: value for name, value in vars(alarm).items() if name != "series"},
        }
        for alarm in found
    ]
