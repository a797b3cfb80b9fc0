"""Nominal figures, checked against exact arithmetic on plain probabilities."""

import json
import math
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from growth.methods.ledger import Failure, Fix, Pass, replay
from praca.estimates import Estimate

of = Estimate.of
HALF = of(0.5)
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)

numbers = st.integers(0, 20).map(lambda n: n / 20)
extremes = st.sampled_from([0.0, 5e-324, 1e-300, 1e-17, 0.5, 1 - 2**-53, 1.0])


def ranges(ends):
    return st.tuples(ends, ends).map(lambda pair: of(sorted(pair)))


@st.composite
def histories(draw, estimates):
    faults = st.sampled_from("AB")
    candidates = st.one_of(
        st.builds(Pass, estimates, numbers, st.sampled_from([None, 1]), st.sampled_from([1, 0.75])),
        st.builds(Failure, faults, estimates),
        st.builds(Fix, faults, estimates, st.none() | estimates),
    )
    events, known = [], set()
    for event in draw(st.lists(candidates, max_size=12)):
        if isinstance(event, Failure):
            known.add(event.fault)
        elif isinstance(event, Fix):
            if event.fault not in known:
                continue
            if event.effectiveness.high:
                known.remove(event.fault)
        events.append(event)
    return events


def exact_track(prior, events):
    clear, known = Fraction(prior.low), {}
    for event in events:
        if isinstance(event, Pass):
            miss = 1 - Fraction(event.effectiveness.low) * Fraction(event.coverage)
            clear /= clear + (1 - clear) * min(1, miss / Fraction(event.acceptance))
        elif isinstance(event, Failure):
            known[event.fault] = max(Fraction(event.severity.low), known.get(event.fault, 0))
        elif event.effectiveness.low:
            if event.extended_effectiveness:
                clear /= clear + (1 - clear) * (1 - Fraction(event.extended_effectiveness.low))
            clear *= 1 - (1 - Fraction(event.effectiveness.low)) * known.pop(event.fault)
        yield clear, clear * math.prod(1 - severity for severity in known.values())


def close(value):
    return pytest.approx(float(value), rel=1e-10, abs=0)


@seeded
@given(numbers.filter(bool).map(of), histories(numbers.map(of)))
def test_any_history_agrees_with_exact_arithmetic(prior, events):
    points = replay(prior, events).points
    for point, (clear, reliability) in zip(points, exact_track(prior, events), strict=True):
        assert point.reliability == close(reliability)
        assert point.unreliability == close(1 - reliability)
        assert point.no_unknown_faults == close(clear)
        assert point.unknown_faults == close(1 - clear)
        assert (point.reliability == 1) == (reliability == 1)
        assert point.band is None


@seeded
@given(ranges(extremes), histories(ranges(extremes)))
@pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
def test_extreme_inputs_always_give_probabilities(prior, events):
    result = replay(prior, events)
    for figure in [result.start, *result.points]:
        values = json.loads(json.dumps(figure.as_json(), allow_nan=False))
        percentiles = list((values.pop("percentiles") or {}).values())
        assert all(0 <= value <= 1 for value in [*values.values(), *percentiles] if value)
        assert percentiles == sorted(percentiles)


@seeded
@given(ranges(numbers), histories(ranges(numbers)), st.integers(0, 12))
def test_later_events_do_not_move_earlier_points(prior, events, cut):
    whole, part = replay(prior, events), replay(prior, events[:cut])
    assert (part.start, part.points) == (whole.start, whole.points[:cut])


def test_no_events_leaves_the_prior():
    result = replay(of(0.3), [])
    assert result.points == []
    assert result.final == result.start
    assert result.final.reliability == close(0.3)


def test_unreliability_keeps_its_digits_at_the_foot_of_the_float_range():
    final = replay(HALF, [Pass(HALF)] * 1000).final
    assert final.unreliability == close(Fraction(1, 2**1000 + 1))


def test_underflow_is_not_certainty():
    final = replay(HALF, [Pass(of([0.8, 0.9]), draw="a")] * 3000, band_at=()).final
    band = final.band
    assert max(final.reliability, final.no_unknown_faults, band.mean, band.lower_bound) < 1
    assert max(band.percentiles.values()) < 1
    assert min(final.unreliability, final.unknown_faults, band.lower_bound_unreliability) > 0


@pytest.mark.parametrize("prior, events", [(1, []), (0.2, [Pass(of(1))]), ([0, 1], [Pass(of(1))])])
def test_true_certainty_is_one(prior, events):
    final = replay(of(prior), events).final
    assert (final.reliability, final.unreliability) == (1, 0)
    assert final.band is None or final.band.lower_bound == 1


def test_a_perfect_test_does_not_revive_a_prior_of_zero():
    assert replay(of(0), [Pass(of(1))]).final.reliability == 0


def test_fixing_a_severe_fault_leaves_a_slight_one_exact():
    events = [Failure("slight", of(1e-40)), Failure("severe", of(0.9)), Fix("severe", of(1))]
    assert replay(of(1), events).final.unreliability == close(1e-40)


def test_a_fault_seen_again_counts_once_at_its_higher_severity():
    result = replay(of(1), [Failure("A", of(s)) for s in (0.2, 0.5, 0.1)])
    assert [point.reliability for point in result.points] == close_list(0.8, 0.5, 0.5)
    assert result.open_faults == {"A": HALF}


def test_a_fault_seen_after_its_fix_is_new():
    events = [Failure("A", of(1)), Fix("A", of(0.8)), Failure("A", of(0.25))]
    assert replay(of(1), events).final.reliability == close(0.8 * 0.75)


def test_an_accepted_risk_changes_nothing():
    result = replay(HALF, [Failure("A", of(0.2)), Fix("A", of(0), of([0.5, 0.9]))])
    assert result.points[1] == result.points[0]
    assert list(result.open_faults) == ["A"]


@pytest.mark.parametrize("before", [[], [Failure("valve", HALF), Fix("valve", HALF)]])
def test_only_an_open_fault_can_be_fixed(before):
    with pytest.raises(ValueError, match="valve"):
        replay(HALF, [*before, Fix("valve", HALF)])


@pytest.mark.parametrize("bad", [{"coverage": 1.1}, {"acceptance": 0}, {"count": 0}])
def test_a_pass_checks_its_numbers(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        Pass(HALF, **bad)


def close_list(*values):
    return [close(value) for value in values]
