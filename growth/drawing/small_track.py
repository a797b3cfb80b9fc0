"""A track in miniature, as SVG. It holds only numbers, and is quick to draw by the hundred."""

import math
from typing import Any

from growth.drawing.plots import BLUE, GRID, INK, ORANGE, RED

Point = dict[str, Any]

WIDTH, HEIGHT = 240, 72
_MARGIN = 4
_MOST_POINTS = 240
# How far the top lies above the goal, in nines.
_HEADROOM = 0.6


def small_track_svg(start: Point, points: list[Point], goal: float) -> str:
    """The ledger's judged value and the mission bound, on a scale of nines, under the goal."""
    track, top = [start, *points], -math.log10(1 - goal) + _HEADROOM
    last = max(len(points), 1)

    def x(step: int) -> float:
        return round(_MARGIN + step / last * (WIDTH - 2 * _MARGIN), 1)

    def y(value: float) -> float:
        nines = -math.log10(max(1 - value, 10**-top))
        return round(HEIGHT - _MARGIN - nines / top * (HEIGHT - 2 * _MARGIN), 1)

    def line(values: dict[int, float], look: str) -> str:
        steps = list(values)
        kept = [*steps[: -1 : math.ceil(len(steps) / _MOST_POINTS) or 1], *steps[-1:]]
        places = [(step, values[step]) for step in kept]
        if not points:
            # With no step yet, the start is drawn right across.
            places.append((1, values[0]))
        path = " ".join(f"{x(step)},{y(value)}" for step, value in places)
        return f'<polyline points="{path}" fill="none" stroke-linejoin="round" {look}/>'

    name = "reliability" if track[-1]["lower_bound"] is None else "lower_bound"
    judged = {step: each[name] for step, each in enumerate(track) if each[name] is not None}
    mission = {
        s: each["mission"]["lower_bound"] for s, each in enumerate(track) if each.get("mission")
    }
    failures = sorted({x(s) for s, each in enumerate(track) if each.get("event") == "fail"})
    ticks = "".join(f"M{place} {HEIGHT}v-6" for place in failures)
    return "".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" '
            'aria-hidden="true">',
            f'<path d="M0 {y(0)}H{WIDTH}" stroke="{GRID}"/>',
            f'<path d="M0 {y(goal)}H{WIDTH}" stroke="{INK}" stroke-dasharray="1.5 2.5"/>',
            f'<path d="{ticks}" stroke="{RED}" stroke-width="1.4"/>' if ticks else "",
            line(judged, f'stroke="{BLUE}" stroke-width="1.2" stroke-dasharray="4 2"'),
            line({0: 0.0} | mission, f'stroke="{ORANGE}" stroke-width="2"')
            if "mission" in start
            else "",
            "</svg>",
        ]
    )
