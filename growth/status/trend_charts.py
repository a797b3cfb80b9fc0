"""The bars of the trends page. Places are percentages, so that a chart fills any box."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from urllib.parse import urlencode

from django.urls import reverse

from growth.status.groupings import GROUPINGS, PARETOS
from growth.status.scope import Scope
from praca.common.types import Json

COLUMNS = ("opened", "closed", "open", "fixed", "recurred")
BARS_IN_SIGHT = 5
MOST_ROWS = 100
_CHARTS = (("opened", "closed"), ("open",), ("fixed", "recurred"))
_MOST_LABELS = 4
_FILLED = 0.8  # Of a period's width.


@dataclass(frozen=True)
class Bar:
    label: str
    count: int
    url: str
    length: str


@dataclass(frozen=True)
class Column(Bar):
    series: str
    x: str
    y: str
    width: str
    whole: bool


def _percent(share: float) -> str:
    return f"{100 * share:.2f}%"


def _round_top(most: int) -> int:
    """The least round number that is no less, and whose half is whole."""
    decade = 10 ** math.floor(math.log10(max(most, 1)))
    tops = (int(each * decade) for each in (1, 1.2, 1.6, 2, 3, 4, 6, 8, 10))
    return next(top for top in tops if top >= max(most, 2) and top % 2 == 0)


class TrendCharts:
    def __init__(self, scope: Scope, counts: Json) -> None:
        self.counts, self._scope = counts, scope.names
        self._list = reverse("trend_reports", args=[scope.project.key])

    def _url(self, by: str, days: Json | None, group: str = "") -> str:
        dates = {name: days[name] for name in ("date_from", "date_to")} if days else {}
        if by == "open":
            del dates["date_from"]
        return f"{self._list}?{urlencode({**self._scope, 'by': by, 'group': group, **dates})}"

    def _title(self, by: str) -> str:
        return f"Open at each {self.counts['step']}’s end" if by == "open" else GROUPINGS[by].title

    @property
    def over_time(self) -> Iterator[Json]:
        periods = self.counts["periods"]
        stride = math.ceil(len(periods) / _MOST_LABELS)
        labels = [
            (_percent((place + 0.5) / len(periods)), periods[place]["label"])
            for place in range(stride // 2, len(periods) - stride // 2, stride)
        ]
        for names in _CHARTS:
            top = _round_top(max(each[name] for each in periods for name in names))
            yield {
                "series": [
                    {"name": name, "title": self._title(name), "total": self._total(name)}
                    for name in names
                ],
                "ticks": (top, top // 2, 0),
                "columns": list(self._columns(names, top)),
                "labels": labels,
            }

    def _total(self, by: str) -> Bar | None:
        if by not in self.counts["totals"]:
            return None
        return Bar("", self.counts["totals"][by], self._url(by, self.counts), "")

    def _columns(self, names: tuple[str, ...], top: int) -> Iterator[Column]:
        slot = 1 / len(self.counts["periods"])
        width = _FILLED * slot / len(names)
        for place, period in enumerate(self.counts["periods"]):
            for beside, name in enumerate(names):
                if count := period[name]:
                    days = f"{period['label']}, {period['date_from']} to {period['date_to']}"
                    share = max(count / top, 0.015)  # One among thousands still shows.
                    yield Column(
                        label=f"{GROUPINGS[name].title}: {count:,}. {days}",
                        count=count,
                        url=self._url(name, period),
                        length=_percent(share),
                        series=name,
                        x=_percent((place + (1 - _FILLED) / 2) * slot + beside * width),
                        y=_percent(1 - share),
                        width=_percent(width),
                        whole=period["whole"] or name == "open",
                    )

    @property
    def headings(self) -> list[str]:
        return [self._title(name) for name in COLUMNS]

    @property
    def rows(self) -> Iterator[tuple[Json, list[Bar]]]:
        for period in reversed(self.counts["periods"]):
            yield period, [Bar("", period[by], self._url(by, period), "") for by in COLUMNS]

    @property
    def breakdowns(self) -> list[Json]:
        paretos = (
            self._breakdown(by, f"By {PARETOS[by].title.lower()}", groups, self.counts)
            for by, groups in self.counts["pareto"].items()
        )
        return [*paretos, self._breakdown("age", "Age of those open today", self.counts["ages"])]

    def _breakdown(self, by: str, title: str, groups: list[Json], days: Json | None = None) -> Json:
        named = [each for each in groups if each["group"]]
        longest = max((each["count"] for each in named), default=0) or 1
        bars = [
            Bar(
                each["label"],
                each["count"],
                self._url(by, days, each["group"]),
                _percent(each["count"] / longest),
            )
            for each in (*named[:MOST_ROWS], *groups[len(named) :])
        ]
        return {
            "name": by,
            "title": title,
            "in_sight": bars[: min(len(named), BARS_IN_SIGHT)],
            "groups": len(named),
            "has_more": len(named) > BARS_IN_SIGHT,
            "rows": bars,
            "left_out": max(len(named) - MOST_ROWS, 0),
        }
