from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import pytest

from growth.drawing.charts import track_svg


def point(reliability, event="pass", problem=None, banded=True):
    return {
        "reliability": reliability,
        "unreliability": 1 - reliability,
        "percentiles": {"5": reliability**2, "95": reliability**0.5} if banded else None,
        "lower_bound": reliability**1.8 if banded else None,
        "event": event,
        "date": "2025-03-14",
        "problem": problem,
    }


def draw(points, start=None, **options):
    return track_svg(start or point(0.5), points, **{"goal": 0.995, "confidence": 0.9, **options})


def texts(svg):
    return [node.text for node in ElementTree.fromstring(svg).findall(".//{*}text")]


STORY = [point(0.7), point(0, "fail", "LV-0007"), point(0.6, "fix", "LV-0007"), point(1)]


def test_the_chart_names_what_it_shows():
    shown = texts(draw(STORY))
    expected = ["Goal", "99.5%", "Judged lower bound", "Failure", "Verified fix"]
    assert set(expected) <= set(shown)
    assert shown.count("LV-0007") == 2
    assert shown.count("2025-03-14") == 1
    assert "Accepted risk" not in shown


def test_without_a_range_there_is_no_band():
    shown = texts(draw([point(0.7, banded=False)], start=point(0.5, banded=False)))
    assert not [text for text in shown if "percentile" in text or "bound" in text]


def test_the_nines_scale_stops_two_nines_past_the_goal():
    shown = texts(draw(STORY, goal=0.99, scale="nines"))
    assert {"0%", "90%", "99%", "99.9%", "≥ 99.99%"} <= set(shown)


@pytest.mark.parametrize("goal", [0.01, 1 - 1e-15, 1])
def test_the_nines_scale_takes_any_goal(goal):
    assert "Goal" in texts(draw(STORY, goal=goal, scale="nines"))


@pytest.mark.parametrize("scale", ["linear", "nines"])
@pytest.mark.parametrize("count", [0, 1, 150, 10_000])
@pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
def test_any_length_gives_a_modest_file(count, scale):
    events = ["fail", "fix", "pass", "accepted"]
    points = [point(n % 4 / 3, events[n % 4], f"LV-{n}", n % 50 == 0) for n in range(count)]
    svg = draw(points, scale=scale)
    assert "Start" in texts(svg)
    assert len(svg) < 1_000_000


@pytest.mark.parametrize("name", [r"$\nope{$", "<b>&amp;</b>", "a\x00b"])
def test_a_report_number_stays_text(name):
    shown = texts(draw([point(0.3, "fail", name), point(0.6)]))
    assert name.replace("\x00", " ") in shown


def test_threads_all_get_the_same_bytes():
    with ThreadPoolExecutor(3) as pool:
        assert set(pool.map(draw, [STORY] * 3)) == {draw(STORY)}


def test_an_unknown_scale_is_refused():
    with pytest.raises(ValueError, match="scale"):
        draw([], scale="log")
