"""From what is stated of items to the table, with no database."""

import math

import pytest

from growth.design.prediction.models import Design
from growth.design.prediction.selectors import ranking
from growth.design.prediction.table import rows_of
from growth.design.prediction.tree import work_out

BARE = {name: getattr(Design(), name) for name in Design.FIELDS}


def tree(**items):
    """A key's parent is the key without its last letter."""
    places = ({"key": key, "name": key, "parent": key[:-1]} for key in items)
    return work_out([BARE | place | items[place["key"]] for place in places])


def table(campaigns=(), **items):
    return {row["item"]: row for row in rows_of(tree(**items), campaigns)}


def column(name, rows):
    return {key: row[name] for key, row in rows.items()}


def test_a_rate_takes_its_quantity_its_factor_and_the_nearest_hours():
    rows = table(
        S={"operating_hours": 1000},
        Sa={"failure_rate": 3, "quantity": 5, "application_factor": 5},
        Sb={"operating_hours": 10, "quantity": 2},
        Sba={"failure_rate": 100},
        Sc={"reliability": 0.5, "excluded": True},
    )
    assert rows["Sa"]["predicted_failure_rate"] == pytest.approx(75)
    assert rows["S"]["predicted"] == pytest.approx(math.exp(-0.075 - 2 * 0.001))
    assert rows["Sc"]["predicted"] is None


def test_each_arrangement_of_parts_and_of_copies():
    rate = {"failure_rate": 100, "operating_hours": 1000}
    rows = table(
        S={},
        Sa={"arrangement": "parallel"},
        **{f"Sa{n}": {"reliability": r} for n, r in enumerate((0.85, 0.89, 0.78))},
        Sb={"reliability": 0.9, "quantity": 4, "copies": "k_of_n", "copies_needed": 2},
        Sc={**rate, "quantity": 2, "copies": "standby"},
        Sd={"arrangement": "standby", "switch_reliability": 0.5},
        Sda=rate,
        Sdb=rate,
    )
    wanted = [1 - 0.15 * 0.11 * 0.22, 0.9963, math.exp(-0.1) * 1.1, math.exp(-0.1) * 1.05]
    assert [rows[f"S{n}"]["predicted"] for n in "abcd"] == pytest.approx(wanted)
    assert rows["S"]["predicted"] == pytest.approx(math.prod(wanted))


def test_an_item_with_no_figure_leaves_only_an_upper_limit():
    rows = table(S={"goal": 0.95}, Sa={"reliability": 0.9}, Sb={}, Sba={}, Sbb={"failure_rate": 1})
    assert (rows["S"]["predicted"], rows["S"]["unpredicted_items"]) == (pytest.approx(0.9), 2)
    assert rows["S"]["short"] == ["predicted"]
    assert (rows["Sb"]["predicted"], rows["Sb"]["short"]) == (None, [])
    assert "no operating hours" in rows["Sbb"]["troubles"][0]


def test_an_own_figure_stands_but_worse_parts_are_told():
    row = table(S={"reliability": 0.99}, Sa={"reliability": 0.9})["S"]
    assert [row["predicted"], row["predicted_by_parts"]] == pytest.approx([0.99, 0.9])


def test_a_goal_is_shared_down_the_tree_by_each_items_method():
    rows = table(
        S={"goal": 0.9, "method": "agree", "operating_hours": 4},
        Sa={"method": "equal"},
        Saa={"parts_count": 5, "quantity": 3},
        Sab={"parts_count": 5},
        Sb={"parts_count": 20, "method": "arinc"},
        Sba={"failure_rate": 30},
        Sbb={"failure_rate": 10},
        Sc={"parts_count": 20, "importance": 0.1},
        Sd={"parts_count": 20},
    )
    # The tutorial's third AGREE case.
    assert rows["Sc"]["allocated_failure_rate"] == pytest.approx(75_260, abs=10)
    assert rows["Sd"]["allocated"] == pytest.approx(0.974, abs=5e-4)
    assert rows["Saa"]["allocated"] == pytest.approx(0.9 ** (1 / 8))
    assert rows["Sba"]["allocated"] == pytest.approx(0.9 ** (3 / 16))


def test_redundancy_and_set_goals_change_what_the_rest_is_asked():
    rows = table(
        S={"goal": 0.99 * 0.96 * 0.96},
        Sa={"goal": 0.99, "arrangement": "parallel"},
        Saa={},
        Sab={},
        Sb={"quantity": 2, "copies": "parallel"},
        Sba={},
        Sc={},
    )
    wanted = {"Saa": 0.9, "Sb": 0.96, "Sba": 0.8, "Sc": 0.96}
    assert {key: rows[key]["allocated"] for key in wanted} == pytest.approx(wanted)


def test_predictions_equal_to_their_allocations_are_not_short():
    parts = {f"S{n}": {"reliability": 0.9} for n in "abc"}
    assert not any(column("short", table(S={"goal": 0.729}, **parts)).values())


@pytest.mark.parametrize(
    ("system", "first", "where", "words"),
    [
        ({"method": "arinc"}, {"reliability": 0.9}, "S", "ARINC needs a full prediction"),
        ({"method": "agree"}, {"parts_count": 3}, "S", "AGREE needs a parts count for Sb"),
        ({}, {"goal": 0.8}, "S", "use up more"),
        ({"arrangement": "parallel"}, {"goal": 0.95}, "S", "asked for nothing"),
        ({"arrangement": "k_of_n", "needed": 3}, {}, "S", "does not fit its 2 parts"),
    ],
)
def test_what_cannot_be_shared_says_why_and_gives_no_number(system, first, where, words):
    rows = table(S={"goal": 0.9, **system}, Sa=first, Sb={})
    assert words in rows[where]["troubles"][0]
    assert rows["Sb"]["allocated"] is None


def test_too_low_an_importance_is_named():
    part = {"parts_count": 1, "importance": 0.01}
    row = table(S={"goal": 0.9, "method": "agree"}, Sa=part)["Sa"]
    assert row["allocated"] is None and "importance must be more" in row["troubles"][0]


def campaign(item, figure, goal, current=True):
    figures = {"reliability": 0.999, "lower_bound": figure, "meets_goal": figure >= goal}
    return {"key": f"{item}{goal}", "item": item, "goal": goal, "current": current, **figures}


def test_the_worst_shortfall_is_first_and_a_demonstration_answers_only_to_its_own_goal():
    rows = table(
        [campaign("Sa", 0.6, 0.5), campaign("Sc", 0.9, 0.5), campaign("Sc", 0.9, 0.99)],
        S={"goal": 0.729},
        Sa={"reliability": 0.95},
        Sb={"reliability": 0.85},
        Sc={"reliability": 0.95},
    )
    shortfalls = [("Sc", ["demonstrated"]), ("Sb", ["predicted"]), ("S", []), ("Sa", [])]
    assert list(column("short", rows).items()) == shortfalls
    assert [rows[key]["times_allowed"] for key in ("Sc", "Sb")] == pytest.approx([10, 1.5])
    assert table([campaign("S", 0.9, 0.99)], S={}, Sa={})["Sa"]["allocated"] is None


def test_a_single_point_outranks_a_weaker_but_redundant_item():
    pair = {"reliability": 0.9, "quantity": 2, "copies": "parallel"}
    ranked = ranking(tree(S={}, Sa=pair, Sb={}, Sba={"reliability": 0.98})["S"])
    risk = 1 - 0.99 * 0.98
    assert [row["item"] for row in ranked] == ["Sba", "Sa"]
    assert ranked[0]["importance"] == pytest.approx(1 - 0.01 / risk)


def test_a_tree_of_any_depth_gets_an_answer():
    rows = table(S={"goal": 0.9}, **{"S" + "a" * n: {"quantity": 2} for n in range(1, 1500)})
    assert "levels down" in rows["S" + "a" * 40]["troubles"][0]
