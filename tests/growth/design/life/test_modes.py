import html
import re

import pytest

from growth.design.fmea.services.modes import add_mode, edit_mode
from praca.problems import services as problems
from tests.world import browser


def list_mode(world, item, name, *others):
    values = {"item": item, "name": name, "other_names": "\n".join(others)}
    return add_mode(world.engineer, world.project, reason="Known.", **values)


def fail(pumps, serial, hours, words, **values):
    report = pumps.report(serial, 1, operating_hours=hours, **values)
    return pumps.world.edit(report, failure_mode=words) if words else report


def failures(pumps, mode):
    return pumps.life(mode=mode)["input"]["failures"]


def test_every_wording_of_a_mode_is_in_its_fit(world, pumps):
    """The expected values maximise SciPy's Weibull likelihood with a general optimiser."""
    list_mode(world, pumps.item, "Seal leak", "Weeping seal", "Drip", "Seepage")
    worded = {120: "Seal leak", 200: "weeping  SEAL.", 310: "Drip", 450: "seal leak"}
    for hours, words in worded.items():
        fail(pumps, f"F{hours}", hours, words)
    for hours in (100, 300, 380, 500):
        pumps.run(f"S{hours}", 1, hours)

    assert "mixes" not in str(pumps.life()["cautions"])
    for words in ("Seal leak", "DRIP", "Weeping seal", "Seepage"):
        life = pumps.life(mode=words, mission=50)
        assert (life["mode"], life["modes"], life["set_aside"]) == (words, ["Seal leak"], [])
        assert life["fit"]["beta"] == pytest.approx(2.104, abs=5e-4)
        assert life["by"]["S500"]["next_mission"]["risk"] == pytest.approx(0.236, abs=5e-4)
    url = f"/projects/LV/life/items/{pumps.item.pk}/"
    page = browser(world.viewer).get(f"{url}?mode=drip&mission=50").text
    assert '<option value="drip" selected>Seal leak</option>' in page
    assert "2.104" in page and "23.6%" in page
    assert "2.104" in browser(world.viewer).get(f"{url}calculator/?mode=drip").text


def test_a_renamed_mode_keeps_its_reports_and_its_address(world, pumps):
    mode = list_mode(world, pumps.seal, "Leak")
    fail(pumps, "A", 10, "Leak")
    edit_mode(world.engineer, mode, mode.version, name="External leak")
    fail(pumps, "B", 20, "External leak", item=pumps.seal)
    fail(pumps, "C", 30, "Seizure")
    assert pumps.life(mode=" ")["modes"] == ["External leak", "Seizure"]
    assert failures(pumps, "Leak") == failures(pumps, "External leak") == [10, 20]
    assert failures(pumps, "seizure.") == [30]


def test_words_that_several_parts_list_may_yet_count(world, pumps):
    pipe = pumps.add_item("PIPE", parent=pumps.item)
    list_mode(world, pumps.seal, "Seal leak", "Drip")
    list_mode(world, pipe, "Pipe leak", "Drip")
    fail(pumps, "A", 10, "Drip", item=pumps.seal)
    fail(pumps, "B", 20, "Drip", item=pipe)
    unplaced = fail(pumps, "C", 30, "Drip")
    life = pumps.life(mode="Seal leak")
    assert life["input"]["failures"] == [10]
    assert [(row["problem"], "several parts" in row["why"]) for row in life["undecided"]] == [
        (unplaced.number, True)
    ]
    assert failures(pumps, "Drip") == [10, 20, 30]


def test_a_report_with_no_mode_takes_that_of_its_links(world, pumps):
    list_mode(world, pumps.item, "External leak", "Drip")
    parent = fail(pumps, "A", 10, "Drip")
    world.edit(fail(pumps, "B", 20, ""), occurrence_of=parent)
    problems.link(world.engineer, fail(pumps, "C", 30, ""), "duplicate_of", parent)
    fixed = world.advance(world.analyse(pumps.run("D", 1, 40, "fail").problem), "closed")
    assert pumps.run("E", 9, 50, "fail", problem=fixed).problem.recurrence_of == fixed
    life = pumps.life(mode="External leak")
    assert life["input"]["failures"] == [10, 20, 30, 40, 50]
    assert life["by"]["E"]["failure"]["mode_name"] == "External leak"

    # Once the linked reports disagree, only each one's own words count.
    world.edit(fail(pumps, "F", 60, "Seizure"), occurrence_of=parent)
    life = pumps.life(mode="External leak")
    assert life["input"]["failures"] == [10, 40, 50]
    assert [row["unit"] for row in life["undecided"]] == ["B", "C", "F"]


def test_a_linked_report_of_another_item_gives_its_mode_unless_void(world, pumps):
    original = fail(pumps, None, 5, "Leak", item=pumps.add_item("VALVE"))
    problems.link(world.engineer, fail(pumps, "A", 10, ""), "duplicate_of", original)
    assert failures(pumps, "Leak") == [10]
    world.advance(original, "void")
    assert pumps.life()["modes"] == []


def test_the_other_clock_keeps_every_choice_but_the_shape_and_the_mission(world, pumps):
    fail(pumps, "F1", 120, "Seal leak")
    client, url = browser(world.viewer), f"/projects/LV/life/items/{pumps.item.pk}/"
    kept = {"mode": "Seal leak", "part": pumps.seal.key, "confidence": "0.8", "flying": "F1"}
    page = client.get(url, kept | {"clock": "hours", "beta": 2, "mission": 50}).text
    link = html.unescape(re.search(r'href="([^"]*)"\s*>\s*Cycles\s*<', page)[1])
    assert client.get(url + link).context["form"].data.dict() == kept | {"clock": "cycles"}
