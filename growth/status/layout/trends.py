"""The sections on trends. Every count of reports is a link to them, given `links`."""

from collections.abc import Callable
from urllib.parse import urlencode

from growth.drawing.plots import WIDTH, Axis, Plot, Series
from growth.methods.rises import SHORTEST_HISTORY
from growth.status.groupings import PARETOS
from growth.status.layout.blocks import (
    NOTHING,
    Cell,
    Chart,
    Links,
    Section,
    TableBlock,
    TableColumn,
    count,
    number_column,
    several,
)
from praca.common.types import Json
from praca.common.wording import to_digits

NAMES = ("flow", "pareto")
_TALLEST_BARS = 10
_LATEST_QUARTERS = 12
_PLOT_HEIGHT = 2.1

Address = Callable[..., str]


def sections(status: Json, links: Links | None) -> list[Section]:
    trends = status["trends"]
    start = links and links.page("trend_reports")
    scope = {name: value for name in ("item", "unit") if (value := status["scope"][name])}

    def address(by: str, group: str = "", quarter: str = "") -> str:
        query = {**scope, "by": by, "group": group} | ({"quarter": quarter} if quarter else {})
        return f"{start}?{urlencode(query)}" if start else ""

    if not trends["reports"]:
        return [Section("flow", "Trends", [], "No report has been filed in this scope.")]
    flow: list[TableBlock | Chart] = [
        _rises(trends, address),
        *(_plot(trends, cumulative) for cumulative in (False, True) if trends["quarters"][1:]),
        _quarters(trends, address),
        _ages(trends, address),
        _states(trends, address),
    ]
    paretos = [_pareto(trends, by, address) for by in PARETOS]
    counted = (
        f"{several(trends['reports'], 'report')}, by the date identified. Void ones are left out."
    )
    return [
        Section("flow", "Trends", flow, f"{counted} The latest quarter is not over."),
        Section("pareto", "Where the reports come from", paretos),
    ]


def _bar(number: int, longest: int, url: str) -> Cell:
    return count(number, url, bar=number / (longest or 1))


def _rises(trends: Json, address: Address) -> TableBlock:
    columns = (
        TableColumn("Series", 3),
        TableColumn("Finding", 5),
        number_column("Chance by luck", 1.3),
    )
    rows = [
        [
            Cell(each["label"], url=address(each["by"], each["group"])),
            Cell(each["text"]),
            Cell(to_digits(each["p_value"], 2), each["p_value"]),
        ]
        for each in trends["rises"]
    ]
    empty = "No code, item or lot shows a significant rise."
    if trends["days_on_record"] < SHORTEST_HISTORY:
        empty = f"It is too soon to tell: the test needs {SHORTEST_HISTORY} days of reports."
    return TableBlock("Rises", "Significant rises", columns, rows, empty)


def _plot(trends: Json, cumulative: bool) -> Chart:
    rows = [row["cumulative"] if cumulative else row for row in trends["quarters"]]
    places, names = range(len(rows)), [row["quarter"] for row in trends["quarters"]]
    series = [
        Series("Opened", places, [row["opened"] for row in rows]),
        Series("Closed", places, [row["closed"] for row in rows], "dashed"),
    ]
    name, how = ("cumulative", "cumulative") if cumulative else ("quarterly", "in each quarter")
    title, axes = (
        f"Opened against closed, {how}",
        (Axis("", "count", names), Axis("Reports", "count")),
    )
    plot = Plot(title, *axes, series, height=_PLOT_HEIGHT, from_zero=True)
    return Chart(name, title, plot.svg, (WIDTH, _PLOT_HEIGHT))


def _quarters(trends: Json, address: Address) -> TableBlock:
    columns = (
        TableColumn("Quarter", 0.9, "key"),
        *(TableColumn(label, 1.9, "bar") for label in ("Opened", "Closed")),
        *map(number_column, ("Open at its end", "Fixes verified", "Recurrences")),
        *(number_column(label, 0.8) for label in ("Runs", "Failed runs")),
    )
    quarters = trends["quarters"]
    longest = max(row[name] for row in quarters for name in ("opened", "closed"))
    rows = [
        [
            Cell(quarter),
            *(_bar(row[by], longest, address(by, "", quarter)) for by in ("opened", "closed")),
            count(row["open"]),
            *(count(row[by], address(by, "", quarter)) for by in ("fixed", "recurred")),
            count(row["runs"]),
            count(row["failed_runs"]),
        ]
        for quarter, row in ((each["quarter"], each) for each in reversed(quarters))
    ]
    whole = quarters[-1]["cumulative"]
    total = [
        Cell("In all"),
        *(count(whole[by], address(by)) for by in ("opened", "closed")),
        Cell(NOTHING),
        *(count(whole[by], address(by)) for by in ("fixed", "recurred")),
        count(whole["runs"]),
        count(whole["failed_runs"]),
    ]
    note = (
        "A recurrence is a fault seen again after its fix was verified. "
        "Runs are all those of the campaigns in scope, on any unit."
    )
    title = "By quarter, with recurrence after a fix"
    return TableBlock("Quarters", title, columns, rows, "", note, _LATEST_QUARTERS, total)


def _ages(trends: Json, address: Address) -> TableBlock:
    longest = max(each["count"] for each in trends["ages"])
    rows = [
        [Cell(each["label"]), _bar(each["count"], longest, address("age", each["group"]))]
        for each in trends["ages"]
    ]
    columns = TableColumn("Since it was identified", 1, "key"), TableColumn("Reports", 3, "bar")
    return TableBlock(
        "Ages", "Age of open reports", columns, rows if longest else [], "None is open."
    )


def _states(trends: Json, address: Address) -> TableBlock:
    quarters, states = trends["recent_quarters"], trends["states"]
    columns = (
        TableColumn("State", 1, "key"),
        TableColumn("Median days", 2.4, "bar"),
        *(number_column(quarter, 0.85) for quarter in quarters),
        *map(number_column, ("There now", "Longest wait")),
    )
    longest = max(each["median_days"] or 0 for each in states)
    rows = []
    for each in states:
        url, days = address("state", each["group"]), each["median_days"]
        rows.append(
            [
                Cell(each["label"], url=url if each["reports"] else ""),
                count(None) if days is None else _bar(days, longest, url),
                *(count(each["by_quarter"][quarter]) for quarter in quarters),
                count(each["there_now"]),
                count(each["longest_wait"]),
            ]
        )
    note = "Medians are of stays that have ended, by the quarter in which they did."
    return TableBlock("States", "Days in each state", columns, rows, note=note)


def _pareto(trends: Json, by: str, address: Address) -> TableBlock:
    quarters, groups, title = trends["recent_quarters"], trends["pareto"][by], PARETOS[by].title
    older = len(trends["quarters"]) > len(quarters)
    columns = (
        TableColumn(title, 3.2),
        TableColumn("Reports", 2.8, "bar"),
        number_column("Cumulative", 1.05),
        *([number_column("Earlier", 0.7)] if older else []),
        *(number_column(quarter, 0.85) for quarter in quarters),
    )
    longest = max((each["count"] for each in groups if each["group"]), default=0)

    def row(each: Json) -> list[Cell]:
        key, share = each["group"], each["cumulative_share"]
        earlier = sum(n for quarter, n in each["by_quarter"].items() if quarter not in quarters)
        return [
            Cell(each["label"]),
            _bar(each["count"], longest, address(by, key))
            if key
            else count(each["count"], address(by)),
            Cell(f"{share:.0%}", share) if key else Cell(NOTHING),
            *([count(earlier)] if older else []),
            *(count(each["by_quarter"].get(q, 0), address(by, key, q)) for q in quarters),
        ]

    rows = [row(each) for each in groups if each["group"]]
    blank = next((row(each) for each in groups if not each["group"]), [])
    name = f"By {title.lower()}"
    return TableBlock(name, name, columns, rows, most=_TALLEST_BARS, last_row=blank)
