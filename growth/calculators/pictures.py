"""Plots of ledger figures, which calculators and campaigns share."""

from collections.abc import Sequence
from typing import Any

from growth.drawing.plots import Axis, Picture, Plot, Series, Span, Spans, chances

RELIABILITY = "Demonstrated reliability"
MOST_BARS = 12


def growth(
    across: str,
    counts: Sequence[int],
    figures: Sequence[dict[str, Any]],
    goal: float | None = None,
    more: Sequence[Series] = (),
) -> Plot:
    nominal = [figure["reliability"] for figure in figures]
    banded = [(n, each) for n, each in zip(counts, figures, strict=True) if each.get("percentiles")]
    at = [count for count, _ in banded]
    low, high = ([each["percentiles"][key] for _, each in banded] for key in ("5", "95"))
    series = [
        Series("Nominal", counts, nominal),
        Series("Range of the judged inputs", at, low, "band", high),
        Series("Judged lower bound", at, [each["lower_bound"] for _, each in banded], "dashed"),
        *more,
    ]
    title = f"{RELIABILITY} against {across.lower()}"
    return Plot(title, Axis(across, "count"), chances(RELIABILITY, nominal), series, {"Goal": goal})


def spread(distribution: Any, figure: dict[str, Any], goal: float | None = None) -> list[Picture]:
    if not distribution:
        return []
    bars = Series("Samples", distribution["edges"], distribution["shares"], "bars")
    marks = {"Goal": goal, "Lower bound": figure["lower_bound"], "Nominal": figure["reliability"]}
    across, up = Axis(RELIABILITY, distribution["scale"]), Axis("Share of samples", "percent")
    return [Plot("How uncertain reliability is", across, up, [bars], marks=marks)]


def tornado(inputs: Sequence[dict[str, Any]], nominal: float) -> list[Picture]:
    rows = [
        Span(each["input"] + ("" if each["stated"] else " *"), each["at_low"], each["at_high"])
        for each in inputs[:MOST_BARS]
    ]
    starred = any(not each["stated"] for each in inputs[:MOST_BARS])
    title = "What reliability leans on" + (" (* no range given)" if starred else "")
    return [Spans(title, Axis(RELIABILITY, "percent"), rows, {"Nominal": nominal})] if rows else []
