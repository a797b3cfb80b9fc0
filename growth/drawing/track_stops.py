"""The steps of a track that pointing at its picture can name."""

import math

from growth.drawing.charts import Point, place_in_picture
from growth.methods.percent import percent

# Any more would be under three pixels apart.
MOST_STOPS = 300

# In the order in which they stand for a crowded stretch.
_EVENTS = {
    "fail": "Failure",
    "design_change": "Design change",
    "fix": "Fix verified",
    "accepted": "Risk accepted",
    "roll_up": "Roll-up",
    "pass": "Pass",
}
_RANKS = {event: rank for rank, event in enumerate(_EVENTS)}

Stop = tuple[float, float, str]  # Percentages of the picture from its top left, and the words.


def track_stops(start: Point, points: list[Point], *, goal: float, scale: str) -> list[Stop]:
    """Every step of a short track. Of a long one, the ends and the most telling of each stretch."""
    track, last = [start, *points], len(points)
    stride = math.ceil(last / MOST_STOPS) or 1
    stretches = (
        range(first, min(first + stride, last + 1)) for first in range(1, last + 1, stride)
    )
    telling = (min(each, key=lambda n: (_RANKS[track[n]["event"]], -n)) for each in stretches)
    stops = []
    for step in sorted({0, *telling, last}):
        x, y = place_in_picture(step, last, track[step]["reliability"], goal, scale)
        stops.append((round(100 * x, 2), round(100 * y, 1), _in_words(step, track[step], goal)))
    return stops


def _in_words(step: int, point: Point, goal: float) -> str:
    lines = ["Start"]
    if step:
        named = (point["run"] and f"run {point['run']}", point["problem"], point["subsystem"])
        what = ", ".join(filter(None, (_EVENTS[point["event"]], *named)))
        lines = [what, f"Step {step:,}, {point['date']}"]
    lines.append(f"Demonstrated reliability {percent(point['reliability'], goal=goal)}")
    if mission := point.get("mission"):
        lines.append(f"Mission reliability {percent(mission['reliability'], goal=goal)}")
    return "\n".join(lines)
