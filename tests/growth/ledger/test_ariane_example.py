"""Ariane 5's real flights, against the method's formulas written out again here."""

import csv
import datetime

import pytest
from scipy.stats import beta

from growth import tasks
from growth.calculators.registry import calculate
from growth.demo.ariane import FLIGHTS, load_ariane
from growth.demo.team import create_team
from growth.models import Track

# The midpoints of the assumed ranges.
PRIOR, EFFECTIVENESS, REPEAT_COVERAGE, SEVERITY, FIX = 0.5, 0.2, 0.5, 0.6, 0.8


@pytest.fixture
def campaign(standard_codes):
    return load_ariane(create_team("correct horse battery"))


def flights():
    with FLIGHTS.open(newline="") as file:
        return [(row["date"], row["outcome"]) for row in csv.DictReader(file)]


def expected_track():
    record, clear, track = flights(), PRIOR, []
    for index, (date, outcome) in enumerate(record):
        if outcome == "Success":
            missed = 1 - EFFECTIVENESS * (REPEAT_COVERAGE if index else 1)
            clear = clear / (clear + (1 - clear) * missed)
            track.append((date, "pass", clear))
        else:
            track.append((date, "fail", clear * (1 - SEVERITY)))
            clear *= 1 - (1 - FIX) * SEVERITY
            eve = datetime.date.fromisoformat(record[index + 1][0]) - datetime.timedelta(days=1)
            track.append((eve.isoformat(), "fix", clear))
    return track


def test_the_file_keeps_the_outcomes_as_written():
    outcomes = [outcome for _, outcome in flights()]
    counts = {outcome: outcomes.count(outcome) for outcome in outcomes}
    assert counts == {"Success": 103, "Failure": 2, "Partial Failure": 3}


def test_the_track_the_binomial_bound_and_the_mission_figures(campaign):
    tasks.refresh(campaign.pk)
    track, expected = Track.objects.get(campaign=campaign), expected_track()

    assert [(p["date"], p["event"]) for p in track.points] == [step[:2] for step in expected]
    assert [p["reliability"] for p in track.points] == pytest.approx(
        [step[2] for step in expected], abs=1e-12
    )
    assert track.summary["reliability"] == pytest.approx(expected[-1][2], abs=1e-12)
    bound = track.summary["binomial"]
    assert (bound["trials"], bound["failures"]) == (108, 5)
    assert bound["lower_bound"] == pytest.approx(beta.ppf(0.1, 103, 6))

    events = []
    for date, outcome in flights():
        failed = [
            {"event": "fail", "fault": date},
            {"event": "fix", "fault": date, "effectiveness": FIX},
        ]
        events += [{"event": "pass"}] if outcome == "Success" else failed
    mission = calculate("mission", {"events": events})
    for name in ("reliability", "lower_bound"):
        assert track.summary["mission"][name] == pytest.approx(mission[name], abs=1e-12)
    assert (track.summary["verdict"], track.summary["contradicted"]) == ("short", True)


def test_five_reports_are_closed_and_say_what_is_assumed(campaign):
    reports = campaign.project.problems.all()

    assert [(r.state, r.root_cause_category) for r in reports] == [("closed", "unknown")] * 5
    assert "assumed" in campaign.project.description
    assert "assumed" in campaign.description
    for report in reports:
        assert "assumed" in report.title
        assert "assumed" in report.description
        assert "assumed" in report.verification.evidence
