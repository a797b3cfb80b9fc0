import math
import random
from fractions import Fraction

import numpy as np
import pytest

from growth.calculators.registry import InputError, calculate
from growth.methods import sequential
from growth.templatetags.reliability import at_least

PLAN = {"mtbf_accept": 2000, "mtbf_reject": 1000}
EARLIEST = 2000 * math.log(9)


def by_ratio(good, bad, alpha, beta, most, outcomes):
    """The test as Wald states it, in exact fractions."""
    ratio = Fraction(1)
    for count, failed in enumerate(outcomes, 1):
        ratio *= (1 - bad) / (1 - good) if failed else bad / good
        if ratio <= beta / (1 - alpha) or (count == most and ratio <= 1):
            return "accept", count
        if ratio >= (1 - beta) / alpha or count == most:
            return "reject", count
    return None


def test_trials_are_decided_as_the_likelihood_ratio_decides_them():
    chance = random.Random(1)
    for _ in range(300):
        # Round numbers, which often land exactly on a line.
        bad, good = (Fraction(n, 20) for n in sorted(chance.sample(range(1, 20), 2)))
        risks = [Fraction(chance.choice([1, 2, 4, 5]), 20) for _ in range(2)]
        terms = [float(each) for each in (good, bad, *risks)]
        most = sequential.for_trials(*terms).accepts_at(0) + chance.randrange(20)
        most = most if most < 60 and chance.random() < 0.5 else None
        lines = sequential.for_trials(*terms, most)
        outcomes = [chance.random() > (good + bad) / 2 for _ in range(60)]
        failures = [count for count, failed in enumerate(outcomes, 1) if failed]
        found = sequential.first_crossing(lines, failures, 60)
        expected = by_ratio(good, bad, *risks, most, outcomes)
        assert (found and found.decision) == (expected and expected[0])
        if found is None:
            more = sequential.failures_to_reject(lines, len(failures), 60)
            ending = by_ratio(good, bad, *risks, most, outcomes + [True] * 999)
            assert ending == ("reject", 60 + more)
        elif found.decision == "reject" and found.by_truncation:
            assert found.length <= expected[1]  # It stops once rejection is certain.
        else:
            assert found.length == expected[1]


@pytest.mark.parametrize(
    ("good", "bad", "most", "clock"),
    [(2000, 1000, math.inf, "hours"), (2000, 1000, 9600, "hours"), (3, 1, math.inf, "cycles")],
)
def test_exact_risks_and_lengths_agree_with_simulation(good, bad, most, clock):
    given = {"mtbf_accept": good, "mtbf_reject": bad, "producer_risk": 0.05, "clock": clock}
    answer = calculate("sequential", given | {"truncate_at": most if most < math.inf else None})
    jump, drift, counts = math.log(good / bad), 1 / bad - 1 / good, np.arange(1, 121)
    whole = np.ceil if clock == "cycles" else np.asarray
    accepts_at = np.minimum(whole(((counts - 1) * jump - math.log(0.1 / 0.95)) / drift), most)
    for level, mtbf in (("accept", good), ("reject", bad)):
        times = whole(np.random.default_rng(1).exponential(mtbf, (10_000, 120)).cumsum(axis=1))
        accepts = accepts_at < times
        rejects = (counts * jump - drift * times >= math.log(18)) | (counts * jump > drift * most)
        first = np.arange(10_000), (accepts | rejects).argmax(axis=1)
        wrong = 1 - accepts[first].mean() if level == "accept" else accepts[first].mean()
        risk = answer["true_producer_risk" if level == "accept" else "true_consumer_risk"]
        assert risk == pytest.approx(wrong, abs=0.01)
        if clock == "hours":
            length = np.where(accepts, accepts_at, times)[first].mean()
            assert answer[f"expected_length_at_{level}"] == pytest.approx(length, rel=0.025)


def test_an_acceptance_between_failures_stands_whatever_follows():
    answer = calculate("sequential", PLAN | {"times": [4400] * 20})
    assert answer["decision"] == "accept"
    assert answer["crossing"]["length"] == pytest.approx(EARLIEST)


def test_a_rejection_stands_whatever_follows():
    answer = calculate("sequential", PLAN | {"times": [1, 2, 3, 4], "end": 1e6})
    assert (answer["decision"], answer["crossing"]["length"]) == ("reject", 4)


def test_what_is_still_needed_is_enough_and_no_more():
    given = PLAN | {"times": [900], "end": 1000}
    more = calculate("sequential", given)["more_to_accept"]
    assert more == pytest.approx(2000 * math.log(18) - 1000)
    for extra, decision in ((more, "accept"), (more - 0.001, "continue")):
        assert calculate("sequential", given | {"end": 1000 + extra})["decision"] == decision
    assert [at_least(each) for each in (4394.4, 1.00001, 7, 0.1)] == ["4,395", "1.001", "7", "0.1"]


def test_a_failure_in_the_cycle_that_would_accept_counts():
    given = PLAN | {"clock": "cycles", "end": 4395}
    assert calculate("sequential", given)["decision"] == "accept"
    assert calculate("sequential", given | {"times": [4395]})["decision"] == "continue"


def test_a_very_long_test_gives_only_the_approximation():
    answer = calculate("sequential", {"mtbf_accept": 1010, "mtbf_reject": 1000})
    assert answer["true_consumer_risk"] is None and answer["wald_length_at_accept"] > 1e7


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"mtbf_accept": 1000}, "above the reject level"),
        ({"mtbf_accept": 1000.00001}, "for a test to end"),
        ({"producer_risk": 0.5, "consumer_risk": 0.5}, "less than 1"),
        ({"truncate_at": 4000}, "earliest acceptance, 4,394"),
        ({"truncate_at": 5000.5, "clock": "cycles"}, "whole number"),
        ({"times": [5, 3]}, "not the gaps"),
        ({"times": [5], "end": 3}, "before the last failure"),
    ],
)
def test_a_refusal_names_its_cause(given, words):
    with pytest.raises(InputError, match=words):
        calculate("sequential", PLAN | given)
