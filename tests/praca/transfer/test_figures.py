"""The old site is the reference: a move never raises a figure, and acceptance gives it back."""

import pytest

from growth import services as growth
from praca.audit.verify import findings
from tests.praca.imports.loading import accept
from tests.praca.transfer.moving import move
from tests.world import browser, day

FIGURES = ("reliability", "lower_bound", "mission_lower_bound")


def figures(world):
    found = world.figures(world.project.campaigns.get())
    return [found[name] for name in FIGURES]


def test_acceptance_gives_a_plain_project_its_figures_back_and_no_more(world):
    campaign = world.campaign(prior="0.4 to 0.6", effectiveness="0.2 to 0.4")
    # All on one day, so that only the order of entry tells which passes followed each fix.
    world.run(campaign)
    first = world.run(campaign, "fail").problem
    world.run(campaign)
    world.analyse(first)
    again = world.occurrence(first, world.run(campaign, "fail").problem)
    world.advance(again, "action")
    world.advance(first, "closed", effectiveness=0.6)
    world.advance(again, "closed", effectiveness=0.6)
    world.run(campaign)
    growth.record_design_change(world.engineer, campaign, date=day(1), share=0.1, description="B.")
    world.advance(world.file(), "closed", effectiveness=0.9)  # It claimed 0.8.
    world.advance(world.run(campaign, "fail").problem, "void")
    world.run(campaign)
    old = figures(world)

    there = move(world)
    assert all(here < before for here, before in zip(figures(there), old, strict=True))
    page = browser(world.sma).get(f"{there.record.get_absolute_url()}accept/").text
    assert "Verified elsewhere on 2024-01-01" in page and "Retested." in page
    accept(world.sma, there.record, effectiveness=1)
    assert figures(there) == pytest.approx(old, abs=1e-12)
    assert findings() == []


def test_acceptance_after_a_second_move_is_held_to_the_first_verification(world):
    world.advance(world.file(), "closed", effectiveness=0.3)
    third = move(move(world, "TWO"), "THREE")
    accept(world.sma, third.record, effectiveness=1)
    assert str(third.project.problems.get().verification.effectiveness) == "0.3"
