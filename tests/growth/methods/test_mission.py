"""Mission reliability, against its formulas written out again, and against simulated truth."""

import itertools
import math
import random
import statistics

import numpy as np
import pytest
from scipy.stats import beta

from benchmarks import bounds
from growth.calculators.registry import InputError, calculate
from growth.methods import mission_planning
from growth.methods.ledger import Failure, Fix, Pass
from growth.methods.mission import FailedRun, MissionHistory, Part, PassedRun, VerifiedFix
from growth.methods.mission_figures import chance_of_passing, mission_figure
from growth.methods.mission_track import replay_missions
from growth.methods.surprise import check_inputs
from praca.estimates import Estimate

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

GRID = list(itertools.product(np.geomspace(3, 300, 12), np.geomspace(0.001, 3, 30), (1, 0.75, 0.5)))
MASS, START, TRUST = map(np.array, zip(*GRID, strict=True))
RATE = MASS / START
WHOLE = (None,)


def by_the_formulas(given):
    """The weights of the grid; and each term of the hazard, as its chance, shape and rate."""
    parts, reach = given["parts"], given["reach"]
    pieces = {name: [{"s": w / sum(parts.values()), "T": 0}] for name, w in parts.items()}
    frozen, faults, weight = [], {}, np.sqrt(START)
    for event in given["events"]:
        kind = event["event"]
        if kind in ("pass", "fail"):
            for name in [event["tested"]] if "tested" in event else parts:
                for piece in pieces[name]:
                    piece["T"] += event["missions"] / (2 if kind == "fail" else 1)
        if kind == "fail":
            new = {"n": 0, "c": 0, "t": 0, "piece": pieces[event["part"]][-1]}
            fault = faults.setdefault(event["fault"], new)
            weight = weight * (1 - TRUST * fault["c"])
            fault |= {"n": fault["n"] + 1, "c": 0}
        elif kind == "fix":
            fault = faults[event["fault"]]
            fault |= {"c": min(event["effectiveness"], 0.99), "t": fault["piece"]["T"]}
        elif kind == "change":
            for name in [event["part"]] if "part" in event else parts:
                x, whole = event["share"], sum(piece["s"] for piece in pieces[name])
                for piece in pieces[name]:
                    frozen.append({"s": x * piece["s"], "T": piece["T"]})
                    piece["s"] *= 1 - x
                pieces[name].append({"s": x * whole, "T": 0})
    live = [piece for each in pieces.values() for piece in each]
    for piece in live + frozen:
        weight = weight * (RATE / (RATE + piece["T"])) ** (reach * MASS * piece["s"])
    terms = [(1, reach * MASS * piece["s"], RATE + piece["T"]) for piece in live]
    terms.append((1, (1 - reach) * MASS, RATE))
    for fault in faults.values():
        there = (1 - TRUST * fault["c"]) * (RATE + fault["piece"]["T"]) ** -fault["n"]
        gone = TRUST * fault["c"] * (RATE + fault["t"]) ** -fault["n"]
        weight = weight * MASS * (there + gone)
        terms.append((there / (there + gone), fault["n"], RATE + fault["piece"]["T"]))
    return weight / weight.sum(), terms


def random_history(chance):
    parts = {name: chance.randint(1, 3) for name in "abc"[: chance.randint(1, 3)]}
    events, still_open = [{"event": "pass", "missions": 20}], set()
    for _ in range(chance.randint(5, 40)):
        part, roll = chance.choice(list(parts)), chance.random()
        run = {"missions": chance.choice([0.25, 1, 3])} | chance.choice([{}, {"tested": part}])
        if roll < 0.15:
            still_open.add(fault := chance.choice("ABCDE"))
            events.append({"event": "fail", "fault": fault, "part": part, **run})
        elif roll < 0.3 and still_open:
            still_open.remove(fault := min(still_open))
            events.append(
                {"event": "fix", "fault": fault, "effectiveness": chance.choice([0.5, 1])}
            )
        elif roll < 0.36:
            where = chance.choice([{}, {"part": part}])
            events.append({"event": "change", "share": chance.choice([0.2, 1]), **where})
        else:
            events.append({"event": "pass", **run})
    return {"parts": parts, "events": events, "reach": chance.choice([1, 0.8])}


@pytest.mark.parametrize("seed", range(20))
def test_random_histories_follow_the_formulas(seed):
    given = random_history(random.Random(seed))
    answer, (weights, terms) = calculate("mission", given), by_the_formulas(given)
    survive = math.prod(1 - q + q * (rate / (rate + 1)) ** shape for q, shape, rate in terms)
    assert answer["reliability"] == pytest.approx(weights @ survive, rel=1e-9)

    draws = np.random.default_rng(seed)
    cells, hazard = draws.choice(len(GRID), 40_000, p=weights), 0
    for term in terms:
        q, shape, rate = (np.broadcast_to(each, len(GRID))[cells] for each in term)
        hazard += (draws.random(len(cells)) < q) * draws.gamma(shape) / rate
    cap = math.log(10) / min(part["missions"] for part in answer["parts"])
    expected = max(np.quantile(hazard, 0.9), cap)
    assert -math.log(answer["lower_bound"]) == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize(("passes", "confidence"), [(1, 0.9), (45, 0.9), (59, 0.95), (400, 0.8)])
def test_straight_passes_give_the_binomial_bound(passes, confidence):
    answer = calculate(
        "mission", {"events": [{"event": "pass"}] * passes, "confidence": confidence}
    )
    assert answer["lower_bound"] == pytest.approx(beta.ppf(1 - confidence, passes, 1))


def test_a_failure_with_no_run_multiplies_while_open_and_fades_after_its_fix():
    def answer(*events):
        return calculate("mission", {"events": [{"event": "pass", "missions": 30}, *events]})

    found = {"event": "found", "fault": "A", "severity": [0.1, 0.3]}
    fixed = {"event": "fix", "fault": "A", "effectiveness": 0.8}
    later = {"event": "pass", "missions": 5}
    for name in ("reliability", "lower_bound"):
        assert answer(found)[name] == pytest.approx(0.8 * answer()[name])
    odds = [(1 - trust * 0.8) * 0.8**5 / (trust * 0.8) for trust in (1, 0.75, 0.5)]
    there = statistics.mean(each / (1 + each) for each in odds)
    expected = answer(later)["reliability"] * (1 - 0.2 * there)
    assert answer(found, fixed, later)["reliability"] == pytest.approx(expected)
    assert answer(found | {"severity": 1}, fixed)["lower_bound"] < 1e-9


@pytest.mark.parametrize(
    ("events", "field"),
    [
        ([{"event": "pass", "tested": "pump"}], "events[0].tested"),
        ([{"event": "change", "share": 0}], "events[0].share"),
        ([{"event": "change", "share": 0.1}] * 51, "events"),
        (
            [
                {"event": "fail", "fault": "A"},
                *[{"event": "fix", "fault": "A", "effectiveness": 1}] * 2,
            ],
            "events[2].fault",
        ),
    ],
)
def test_what_cannot_have_happened_is_refused(events, field):
    with pytest.raises(InputError) as refusal:
        calculate("mission", {"events": events})
    assert refusal.value.field == field


def after(*events, **part):
    return MissionHistory({None: Part(1.0, **part)}).after(events)


def test_the_passes_needed_are_the_fewest_and_their_chance_is_that_of_each_in_turn():
    history = after(PassedRun(9, WHOLE), FailedRun(1, WHOLE, "A", None), VerifiedFix("A", 0.8))
    series = mission_planning.MissionSeries(1, 1, WHOLE)
    count, _ = mission_planning.passes_needed(history, series, 0.9, 0.9)
    figures = [mission_figure(history.after(series.of(n)), 0.9) for n in range(count + 1)]
    assert [each.lower_bound >= 0.9 for each in figures] == [False] * count + [True]
    one_by_one = math.prod(each.reliability for each in figures[:-1])
    assert chance_of_passing(history, series.of(count)) == pytest.approx(one_by_one)


def test_the_record_alone_needs_45_passes_for_95_percent_unless_tests_miss_faults():
    series = mission_planning.MissionSeries(1, 1, WHOLE)
    assert mission_planning.passes_needed(after(), series, 0.95, 0.9) == (45, None)
    beyond = mission_planning.passes_needed(after(reach=0.5), series, 0.9999, 0.9)
    assert beyond == (None, "beyond_reach")


def test_a_replay_that_goes_on_equals_one_from_the_start():
    parts, steps = {None: Part(1.0)}, [(PassedRun(1, WHOLE),)] * 700
    steps[300:300] = [(FailedRun(1, WHOLE, "A", None),), (VerifiedFix("A", 0.8),)]
    earlier = replay_missions(parts, steps[:650], 0.9)
    whole = replay_missions(parts, steps, 0.9)
    assert replay_missions(parts, steps, 0.9, earlier).figures == whole.figures
    assert whole.figures[:650] == earlier.figures
    assert replay_missions(parts, steps[1:], 0.9, earlier).figures[:650] != earlier.figures


def test_the_bound_holds_as_often_as_it_says():
    held = {
        name: [each.mission_bound() <= each.truth for each in bounds.programmes(name, world, 120)]
        for name, world in bounds.WORLDS.items()
    }
    assert statistics.mean(itertools.chain(*held.values())) >= 0.9
    assert min(map(statistics.mean, held.values())) >= 0.78  # 0.85, less two standard errors.


def test_real_flights_with_a_bound_of_95_percent_failed_no_more_than_it_allows():
    found = bounds.backtest(0.95)
    assert found.flights > 100 and found.failures <= found.allowed


def test_right_inputs_are_contradicted_at_most_one_time_in_twenty():
    """Each run fails with just the chance that the ledger claims."""
    chance, test, alarms = random.Random(1), Pass(Estimate(0.1, 0.1)), 0
    for _ in range(600):
        clear, events = 0.2, []
        for run in range(60):
            if chance.random() < (1 - clear) * 0.1:
                events.append((Failure(str(run), Estimate(0.8, 0.8)), test))
                events.append((Fix(str(run), Estimate(0.5, 0.5)), None))
                clear *= 1 - 0.5 * 0.8
            else:
                events.append((test, test))
                clear /= clear + (1 - clear) * 0.9
        alarms += check_inputs(Estimate(0.2, 0.2), events).contradicted
    assert 0 < alarms <= 30


def test_a_failure_that_the_ledger_rules_out_is_held_at_the_highest_surprise():
    failure = {"event": "fail", "fault": "A", "effectiveness": 0.5}
    assert calculate("track", {"prior": 1, "events": [failure]})["surprise"] == 1e12
    no_run = {"event": "fail", "fault": "A"}
    assert calculate("track", {"prior": 1, "events": [no_run]})["surprise"] == 1


def test_a_heritage_count_gives_a_range_that_new_design_lowers():
    def prior(new_share):
        given = {"missions": 45, "failures": 0, "new_share": new_share}
        return calculate("heritage-prior", given)["prior"]

    assert prior(0) == pytest.approx([0.1 ** (1 / 45), 46 / 47], abs=1e-4)
    assert prior(0.5) == pytest.approx([0.9501 * 0.2**0.5, 0.9787 * 0.45**0.5], abs=1e-3)
    assert prior(1) == [0.2, 0.45]
