import json
import re

import pytest

from growth.drawing.charts import track_svg
from growth.drawing.track_stops import track_stops

START = {"reliability": 0.5}


def step(event="pass", reliability=0.75, **values):
    named = {"run": "LV-R1", "problem": None, "subsystem": None, "date": "2024-01-02"}
    return {"event": event, "reliability": reliability, **named, **values}


@pytest.mark.parametrize("scale", ["linear", "nines"])
def test_each_stop_names_its_step_and_lies_on_the_drawn_line(scale):
    points = [step(reliability=0.99), step("fail", 0.25, problem="LV-0007"), step("fix", run=None)]
    stops = track_stops(START, points, goal=0.995, scale=scale)
    assert stops[2][2].split("\n") == [
        "Failure, run LV-R1, LV-0007",
        "Step 2, 2024-01-02",
        "Demonstrated reliability 25.00%",
    ]
    svg = track_svg(START, points, goal=0.995, confidence=0.9, scale=scale).decode()
    width, height = map(float, re.search(r'viewBox="0 0 (\S+) ([^"]+)"', svg).groups())
    line = re.search(r'<path d="([^"]+)"[^>]*stroke-width: 1\.8', svg)[1]
    drawn = re.findall(r"[ML] (\S+) (\S+)", line)
    assert [part for stop in stops for part in stop[:2]] == pytest.approx(
        [part for x, y in drawn for part in (100 * float(x) / width, 100 * float(y) / height)],
        abs=0.06,
    )


def test_a_long_track_stays_small_and_keeps_its_failure_and_its_ends():
    points = [step() for _ in range(10_000)]
    points[4320] = points[9998] = step("fail", 0.1)
    stops = track_stops(START, points, goal=0.9, scale="linear")
    words = " ".join(stop[2] for stop in stops)
    assert len(json.dumps(stops)) < 40_000
    assert all(each in words for each in ("Start", "Step 4,321,", "Step 9,999,", "Step 10,000,"))
    assert len(track_stops(START, [], goal=0.9, scale="linear")) == 1
