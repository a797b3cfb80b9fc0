"""The reliability track as an SVG. Free of Django; matplotlib is imported on first use."""

import math
from typing import TYPE_CHECKING, Any

from growth.drawing.plots import BLUE, GREEN, GRID, INK, MOST_NINES, ORANGE, RED, plain, svg_of
from growth.methods.percent import stated_percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.transforms import Bbox

Point = dict[str, Any]

SCALES = ("linear", "nines")

# Shape tells the events apart without colour: legend text, marker, edge and fill.
_MARKS = {
    "fail": ("Failure", "v", RED, RED),
    "fix": ("Verified fix", "^", GREEN, GREEN),
    "accepted": ("Accepted risk", "s", INK, "white"),
}
_MOST_DATES = 9
_MOST_DOTS = 60
_CROWDED = 200
_MOST_MARKS = 500
_MOST_LABELS = 40
_LONGEST_LABEL = 24
# As shares of the steps and of the scale. Below 0% is room for the labels of failures.
_X_LIMITS, _Y_LIMITS = (-0.015, 1.015), (-0.1, 1.04)


def track_svg(
    start: Point, points: list[Point], *, goal: float, confidence: float, scale: str = "linear"
) -> bytes:
    """Draw a track. `start` is a Figure's JSON; points add `event`, `date`, `problem` and
    perhaps `mission`, whose bound is at `confidence`.
    """
    if scale not in SCALES:
        raise ValueError(f"scale must be one of: {', '.join(SCALES)}")
    return svg_of(lambda: _draw([start, *points], goal, confidence, _axis(goal, scale)))


def place_in_picture(
    step: int, last: int, reliability: float, goal: float, scale: str
) -> tuple[float, float]:
    """Where `track_svg` draws a step, as shares of its width and height from the top left."""
    axis = _axis(goal, scale)
    left, bottom, width, height = _plot_area(axis, goal)
    across = (step / max(last, 1) - _X_LIMITS[0]) / (_X_LIMITS[1] - _X_LIMITS[0])
    up = (axis.height(reliability) / axis.top - _Y_LIMITS[0]) / (_Y_LIMITS[1] - _Y_LIMITS[0])
    return left + width * across, 1 - bottom - height * up


def with_short_labels(points: list[Point]) -> list[Point]:
    """Without the project's key, labels fit between close failures."""
    return [
        point | {"problem": point["problem"] and point["problem"].rpartition("-")[2]}
        for point in points
    ]


class _Linear:
    top = 1.0
    title = "Reliability"

    def height(self, reliability: float) -> float:
        return reliability

    def ticks(self) -> dict[float, str]:
        return {level / 100: f"{level}%" for level in range(0, 101, 20)}


class _Nines(_Linear):
    """Height is the number of nines, so each tenfold drop in unreliability is one step up."""

    title = "Reliability (log scale)"

    def __init__(self, goal: float) -> None:
        nines = -math.log10(1 - goal) if goal < 1 else 4
        self.top = min(math.ceil(round(nines, 6)) + 2, MOST_NINES)

    def height(self, reliability: float) -> float:
        return -math.log10(max(1 - reliability, 10.0**-self.top))

    def ticks(self) -> dict[float, str]:
        labels: dict[float, str] = {0: "0%"}
        for nines in range(1, int(self.top) + 1):
            labels[nines] = stated_percent(float("0." + "9" * nines))
        # Better figures are drawn along the top.
        labels[self.top] = f"≥ {labels[self.top]}"
        return labels


def _axis(goal: float, scale: str) -> _Linear:
    return _Nines(goal) if scale == "nines" else _Linear()


def _goal_label(goal: float) -> str:
    return f"Goal\n{stated_percent(goal)}"


def _plot_area(axis: _Linear, goal: float) -> tuple[float, float, float, float]:
    """Left, bottom, width and height, as shares of the picture."""
    left = 0.045 + 0.0083 * max(map(len, axis.ticks().values()))
    right = 0.98 - 0.009 * max(map(len, _goal_label(goal).split()))
    return left, 0.14, right - left, 0.71


def _draw(track: list[Point], goal: float, confidence: float, axis: _Linear) -> "Figure":
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 3.6))
    FigureCanvasAgg(figure)  # measures the labels
    axes = figure.add_axes(_plot_area(axis, goal))
    _frame(axes, track, axis)

    heights = [axis.height(point["reliability"]) for point in track]
    dots = "o" if len(track) <= _MOST_DOTS else ""
    width = 1.8 if len(track) <= _CROWDED else 0.9
    axes.plot(heights, color=BLUE, lw=width, marker=dots, ms=3.5, zorder=4, label="Demonstrated")
    _band(axes, track, axis)
    _mission(axes, track, confidence, axis)
    axes.axhline(axis.height(goal), color=INK, lw=1.1, ls=(0, (1, 1.6)), zorder=3)
    axes.text(
        1.008,
        axis.height(goal),
        _goal_label(goal),
        transform=axes.get_yaxis_transform(),
        va="center",
        weight="bold",
    )
    _marks(axes, track, heights)
    _design_changes(axes, track)
    _labels(axes, track, heights)
    axes.legend(
        loc="lower left",
        bbox_to_anchor=(0, 1.03),
        ncols=5,
        frameon=False,
        borderaxespad=0,
        borderpad=0,
        columnspacing=1.2,
        handletextpad=0.5,
        handlelength=1.6,
        fontsize=8.5,
    )
    return figure


def _frame(axes: "Axes", track: list[Point], axis: _Linear) -> None:
    last = len(track) - 1
    span = max(last, 1)
    axes.set_xlim(_X_LIMITS[0] * span, _X_LIMITS[1] * span)
    axes.set_ylim(_Y_LIMITS[0] * axis.top, _Y_LIMITS[1] * axis.top)
    steps = range(0, last + 1, _stride(span))
    labels, previous = ["Start"], None
    for step in steps[1:]:
        day = plain(str(track[step].get("date") or "")[:10])
        labels.append(f"{step:,}" if day == previous else f"{step:,}\n{day}")
        previous = day
    axes.set_xticks(steps, labels)
    ticks = axis.ticks()
    axes.set_yticks(list(ticks), list(ticks.values()))
    axes.set_ylabel(axis.title)
    axes.grid(axis="y", color=GRID, lw=0.8)
    axes.set_axisbelow(True)
    axes.tick_params(axis="y", length=0)
    axes.spines[["top", "right", "left"]].set_visible(False)


def _stride(span: int) -> int:
    """The least round number of steps that leaves room for the dates."""
    decade = 10 ** math.floor(math.log10(max(span / _MOST_DATES, 1)))
    return next(int(n * decade) for n in (1, 2, 5, 10) if n * decade * _MOST_DATES >= span)


def _band(axes: "Axes", track: list[Point], axis: _Linear) -> None:
    banded = [step for step, point in enumerate(track) if point.get("percentiles")]
    if not banded:
        return
    low, high = ([track[step]["percentiles"][key] for step in banded] for key in ("5", "95"))
    bound = [track[step]["lower_bound"] for step in banded]
    if len(banded) == 1:
        # One point has no width to shade, so give it a little.
        half = 0.01 * max(len(track) - 1, 1)
        steps = [banded[0] - half, banded[0] + half]
        low, high, bound = low * 2, high * 2, bound * 2
    else:
        steps = [float(step) for step in banded]
    low, high, bound = ([axis.height(value) for value in line] for line in (low, high, bound))
    axes.fill_between(
        steps, low, high, color=BLUE, alpha=0.16, lw=0, label="Range of the judged inputs"
    )
    label = "Judged lower bound"
    axes.plot(steps, bound, color=BLUE, lw=0.9, ls=(0, (4, 2.5)), zorder=3, label=label)


def _mission(axes: "Axes", track: list[Point], confidence: float, axis: _Linear) -> None:
    figures = {step: point["mission"] for step, point in enumerate(track) if point.get("mission")}
    if not figures:
        return
    mean, bound = (
        [axis.height(figure[name]) for figure in figures.values()]
        for name in ("reliability", "lower_bound")
    )
    look: Point = {"color": ORANGE, "zorder": 4}
    dots = "o" if len(figures) == 1 else ""
    axes.plot(list(figures), mean, lw=0.8, marker=dots, ms=2.5, label="Mission reliability", **look)
    label = f"Mission bound ({stated_percent(confidence)}, one-sided)"
    axes.plot([0, *figures], [0, *bound], lw=2.2, label=label, **look)


def _design_changes(axes: "Axes", track: list[Point]) -> None:
    steps = [step for step, point in enumerate(track) if point.get("event") == "design_change"]
    if steps:
        look: Point = {"colors": INK, "lw": 1, "linestyles": "dashdot", "zorder": 2}
        across = axes.get_xaxis_transform()
        axes.vlines(steps, 0, 1, transform=across, label="Design change", **look)


def _marks(axes: "Axes", track: list[Point], heights: list[float]) -> None:
    size = 7 if len(track) <= _CROWDED else 4.5
    for event, (label, marker, edge, fill) in _MARKS.items():
        steps = [step for step, point in enumerate(track) if point.get("event") == event]
        # Past this many they only overprint one another and swell the file.
        steps = steps[:: math.ceil(len(steps) / _MOST_MARKS) or 1]
        if steps:
            at = [heights[step] for step in steps]
            axes.plot(steps, at, marker, ms=size, mec=edge, mfc=fill, zorder=5, label=label)


def _labels(axes: "Axes", track: list[Point], heights: list[float]) -> None:
    """Name the reports where there is room: failures before fixes, and the newest first."""
    from matplotlib.transforms import Bbox

    marked = [step for step, point in enumerate(track) if point.get("event") in _MARKS]
    named = [step for step in marked if track[step].get("problem")]
    named.sort(key=lambda step: (track[step]["event"] != "fail", -step))
    centres = axes.transData.transform([(step, heights[step]) for step in marked] or [(0, 0)])
    taken = [Bbox.from_bounds(x - 5, y - 5, 10, 10) for x, y in centres]
    for step in named[:_MOST_LABELS]:
        _place(axes, track[step], (step, heights[step]), taken)


def _place(axes: "Axes", point: Point, at: tuple[int, float], taken: list["Bbox"]) -> None:
    text = plain(str(point["problem"]), _LONGEST_LABEL)
    below, above = (0, -7, "center", "top"), (0, 7, "center", "bottom")
    sides = [(6, -3, "left", "top"), (-6, -3, "right", "top")]
    for x, y, across, down in [below, *sides] if point["event"] == "fail" else [above, below]:
        label = axes.annotate(
            text,
            at,
            (x, y),
            textcoords="offset points",
            ha=across,
            va=down,
            fontsize=7.5,
            color=_MARKS[point["event"]][2],
            bbox={"facecolor": "white", "alpha": 0.8, "lw": 0, "pad": 0.8},
            zorder=6,
        )
        box = label.get_window_extent().padded(1.5)
        inside = axes.bbox.contains(box.x0, box.y0) and axes.bbox.contains(box.x1, box.y1)
        if inside and not box.count_overlaps(taken):
            taken.append(box)
            return
        label.remove()
