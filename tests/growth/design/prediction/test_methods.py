import itertools
import math
import random
from xml.etree import ElementTree

import pytest
from scipy import integrate, stats

from growth.calculators.design.diagrams import Reading
from growth.calculators.registry import InputError, calculate
from growth.drawing.block_diagram import Diagram


def rbd(diagram, time=1):
    return calculate("rbd", {"diagram": diagram, "time": time})


def random_diagram(chance, leaves, depth=0):
    if depth == 2 or (depth and chance.random() < 0.4):
        leaves.append(chance.choice([0, 0.3, 0.9, 0.999, 1]))
        return {"name": str(len(leaves) - 1), "reliability": leaves[-1]}
    members = [random_diagram(chance, leaves, depth + 1) for _ in range(chance.randint(1, 3))]
    voting = {"k": chance.randint(1, len(members)), "of": members}
    return chance.choice([{"series": members}, {"parallel": members}, voting])


def works(block, up):
    if "name" in block:
        return up[int(block["name"])]
    members = block.get("series") or block.get("parallel") or block["of"]
    needed = len(members) if "series" in block else block.get("k", 1)
    return sum(works(member, up) for member in members) >= needed


def risk_by_listing_every_state(diagram, leaves):
    return sum(
        math.prod(r if each else 1 - r for r, each in zip(leaves, up, strict=True))
        for up in itertools.product((0, 1), repeat=len(leaves))
        if not works(diagram, up)
    )


def test_diagrams_and_importances_agree_with_listing_every_state():
    chance = random.Random(7)
    for _ in range(60):
        diagram = random_diagram(chance, leaves := [])
        answer, risk = rbd(diagram), risk_by_listing_every_state(diagram, leaves)
        assert answer["unreliability"] == pytest.approx(risk, rel=1e-9, abs=0)
        for block in answer["blocks"]:
            perfect = [1 if str(at) == block["name"] else r for at, r in enumerate(leaves)]
            share = risk and 1 - risk_by_listing_every_state(diagram, perfect) / risk
            assert block["importance"] == pytest.approx(share, abs=1e-9)


@pytest.mark.parametrize("units", [1, 2, 5, 50])
@pytest.mark.parametrize("expected", [1e-5, 0.1, 3, 200])
def test_alike_standbys_follow_the_poisson_law_into_both_tails(units, expected):
    answer = rbd({"standby": {"units": units, "failure_rate": expected}})
    for name, law in (("unreliability", stats.poisson.sf), ("reliability", stats.poisson.cdf)):
        assert answer[name] == pytest.approx(law(units - 1, expected), rel=1e-9, abs=1e-300)


@pytest.mark.parametrize(("first", "second"), [(0.2, 0.7), (0.3, 0.3 + 1e-13), (40, 1e-3)])
def test_unlike_standbys_with_a_switch_agree_with_integration(first, second):
    taken_over = integrate.quad(lambda t: first * math.exp(-first * t - second * (1 - t)), 0, 1)[0]
    diagram = {"standby": [{"failure_rate": first}, {"mtbf": 1 / second}], "switch": 0.9}
    assert rbd(diagram)["reliability"] == pytest.approx(math.exp(-first) + 0.9 * taken_over)


def test_a_standby_that_is_no_constant_rate_takes_its_whole_risk():
    answer = rbd({"standby": [0.9, {"failure_rate": math.log(2)}], "switch": 0.8})
    assert answer["reliability"] == pytest.approx(0.9 + 0.1 * 0.8 * 0.5)


def test_only_certainty_is_one():
    assert rbd({"parallel": {"units": 50, "reliability": 1 - 1e-9}})["reliability"] < 1
    assert rbd({"parallel": [0.5, 1]})["reliability"] == 1


def deep(levels):
    return {"series": [deep(levels - 1)]} if levels else 0.9


@pytest.mark.parametrize(
    ("diagram", "field"),
    [
        ({"series": [0.9, 1.2]}, "diagram.series[1]"),
        ({"series": []}, "diagram.series"),
        ({"k": 3, "of": [0.9, 0.9]}, "diagram.k"),
        ({"of": [0.9]}, "diagram.k"),
        ({"series": [0.9], "parallel": [0.9]}, "diagram.parallel"),
        ({"reliability": 0.9, "failure_rate": 1}, "diagram"),
        ({"reliability": 0.9, "application_factor": 2}, "diagram.application_factor"),
        ({"failure_rate": 1}, "time"),
        ({"parallel": [0.9] * 51}, "diagram.parallel"),
        ({"series": [{"series": [0.9] * 600}] * 2}, "diagram.series[1].series[399]"),
        ({"series": [True]}, "diagram.series[0]"),
        (deep(13), "diagram" + ".series[0]" * 13),
    ],
)
def test_a_bad_diagram_is_refused_by_its_place(diagram, field):
    with pytest.raises(InputError) as refusal:
        rbd(diagram, time=None)
    assert refusal.value.field == field


def test_allocations_give_back_the_goal():
    chance = random.Random(3)
    for method in ("equal", "arinc", "agree") * 10:
        goal = 1 - 10 ** chance.uniform(-9, -1)
        items = [
            {"failure_rate": chance.random(), "parts": chance.randint(1, 99), "time": time}
            for time in chance.choices([None, 2, 7], k=chance.randint(1, 6))
        ]
        answer = calculate("allocate", {"method": method, "goal": goal, "time": 9, "items": items})
        rates = [each["failure_rate"] for each in answer["items"]]
        used = sum(rate * (item["time"] or 9) for rate, item in zip(rates, items, strict=True))
        assert used == pytest.approx(-math.log(goal), rel=1e-12)
        if method == "arinc":
            factors = [rate / item["failure_rate"] for rate, item in zip(rates, items, strict=True)]
            assert factors == pytest.approx([factors[0]] * len(items))


def test_the_drawing_holds_each_block_once_and_its_name_as_text():
    names = [f"<b>&{number}" for number in range(30)]
    system = Reading(1).block({"series": [{"name": n, "reliability": 0.9} for n in names]}, "")
    svg = ElementTree.fromstring(Diagram("A\x00", system).svg())
    assert [each.text for each in svg.findall(".//{*}text") if "<b>" in each.text] == names
    assert svg.get("viewBox").startswith("0 0 720 ")
