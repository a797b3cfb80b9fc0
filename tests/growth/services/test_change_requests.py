"""Nobody raises the figure alone, except by logging a pass."""

import pytest
from django.core.exceptions import ValidationError
from pytest import approx

from growth import selectors, services
from growth.imports.run_log import import_runs
from growth.imports.run_rows import read_run_rows
from praca.common.errors import Forbidden, Refused
from praca.journal.models import Signature
from praca.projects import services as projects
from tests.world import browser, day, fresh, proof, version


def approve(world, change):
    return services.approve_change(world.sma, change, proof(world.sma))


def correct(world, run, **values):
    return services.correct_run(world.engineer, run, version(run), reason="Mistake.", **values)


def void(world, run):
    return services.void_run(world.engineer, run, version(run), "Logged twice.")


WAYS_OUT = {
    "void": void,
    "pass": lambda world, run: correct(world, run, outcome="pass"),
    "no test": lambda world, run: correct(world, run, outcome="no_test"),
    "move": lambda world, run: correct(world, run, test_type=world.campaign("B").default_test_type),
}


@pytest.mark.parametrize("way", WAYS_OUT)
def test_a_failed_run_leaves_only_when_sma_signs(world, way):
    campaign = world.campaign()
    change = WAYS_OUT[way](world, world.run(campaign, "fail"))
    assert world.reliability(campaign) == 0
    approve(world, change)
    assert world.reliability(campaign) == approx(2 / 3 if way == "pass" else 1 / 2)
    assert Signature.objects.on(change).get().signer == world.sma


def test_a_moved_failure_counts_where_it_lands(world):
    source, target = world.campaign("A"), world.campaign("B")
    approve(world, correct(world, world.run(source, "fail"), test_type=target.default_test_type))
    assert world.reliability(target) == 0


def test_relinking_a_failure_to_a_milder_report_waits(world):
    campaign = world.campaign()
    mild = world.advance(world.run(campaign, "fail").problem, "action")
    change = correct(world, world.run(campaign, "fail", day(2)), problem=mild)
    assert world.reliability(campaign) == 0
    approve(world, change)
    assert world.reliability(campaign) == approx(1 / 4)


def test_corrections_that_can_only_lower_it_count_at_once(world):
    campaign = world.campaign()
    first, second = world.run(campaign), world.run(campaign)
    assert void(world, first) is None
    assert world.reliability(campaign) == approx(2 / 3)
    assert correct(world, second, outcome="fail") is None
    assert world.reliability(campaign) == 0
    assert fresh(second).problem.number == "LV-0001"


@pytest.mark.parametrize(
    ("outcome", "values"),
    [("no_test", {"outcome": "pass"}), ("pass", {"date": day(9)}), ("pass", {"effectiveness": 1})],
)
def test_other_corrections_of_credit_wait(world, outcome, values):
    campaign = world.campaign()
    run = world.run(campaign, outcome)
    before = world.figures(campaign)["points"]
    assert correct(world, run, **values).pending
    assert world.figures(campaign)["points"] == before


def test_voiding_a_pass_waits_if_a_later_one_would_inherit_its_coverage(world):
    campaign = world.campaign(repeat_coverage=0)
    first = world.run(campaign)
    world.advance(world.file(kind="failure", date_identified=day(2)), "approval")
    world.run(campaign, date=day(3))
    change = void(world, first)
    assert world.reliability(campaign) == approx(2 / 3 * 9 / 10)
    approve(world, change)
    assert world.reliability(campaign) == approx(18 / 29)


def test_notes_change_freely_but_a_correction_needs_a_reason(world):
    run = world.run(world.campaign(), "fail")
    assert services.correct_run(world.engineer, run, 1, notes="Cold day.", hours=2) is None
    with pytest.raises(ValidationError, match="reason"):
        services.correct_run(world.engineer, run, 2, outcome="pass")


@pytest.mark.parametrize(
    ("credit", "signed"), [({"effectiveness": 1}, 4 / 5), ({"coverage": 1}, 4 / 5)]
)
def test_credit_beyond_the_type_waits(world, credit, signed):
    campaign = world.campaign(repeat_coverage=0.5)
    world.run(campaign)
    world.run(campaign, **credit)
    assert world.reliability(campaign) == approx(8 / 11)
    approve(world, campaign.change_requests.get())
    assert world.reliability(campaign) == approx(signed)


def test_a_request_shows_all_the_credit_that_it_would_free(world):
    campaign = world.campaign()
    run = world.run(campaign, effectiveness=0.999)
    services.decline_change(world.sma, campaign.change_requests.get(), "No evidence.")
    shown = {change.field: change.after for change in correct(world, run, coverage=0.95).changes}
    assert shown == {"effectiveness": "0.999", "coverage": "0.95", "credit_signed": "Yes"}


def test_a_request_lapses_if_its_run_has_moved(world):
    run = world.run(world.campaign(), "no_test")
    change = correct(world, run, outcome="pass")
    assert correct(world, run, test_type=world.campaign("B").default_test_type) is None
    with pytest.raises(Refused, match="has changed"):
        approve(world, change)


def test_nothing_typed_with_a_run_is_ignored(world):
    campaign = world.campaign()
    failed, passed = world.run(campaign, "fail"), world.run(campaign)
    assert correct(world, failed, outcome="pass", notes="Misread the gauge.").pending
    assert (fresh(failed).notes, fresh(failed).outcome) == ("Misread the gauge.", "fail")
    with pytest.raises(ValidationError, match="problem"):
        correct(world, passed, outcome="pass", problem=failed.problem)
    for values in ({}, {"outcome": "fail", "problem": failed.problem}):
        with pytest.raises(ValidationError, match="title"):
            world.run(campaign, title="A title for no report", **values)


def test_a_run_moved_since_its_import_is_not_imported_again(world, tmp_path):
    source, target = world.campaign("A"), world.campaign("B")
    (log := tmp_path / "runs.csv").write_text("date,outcome\n2024-01-01,pass\n")
    (run,) = import_runs(world.engineer, source, read_run_rows(log)).runs
    approve(world, correct(world, run, test_type=target.default_test_type))
    assert import_runs(world.engineer, source, read_run_rows(log)).skipped == 1


def test_an_unsigned_override_falls_with_its_type(world):
    campaign = world.campaign()
    world.run(campaign, effectiveness=0.5)
    values = {"effectiveness": 0.2, "reason": "Too hopeful."}
    test_type = campaign.default_test_type
    approve(world, services.edit_test_type(world.engineer, test_type, version(campaign), **values))
    assert world.reliability(campaign) == approx(5 / 9)


def test_inputs_change_freely_until_there_is_evidence(world):
    campaign = world.campaign()

    def edit(**values):
        return services.edit_campaign(world.engineer, campaign, version(campaign), **values)

    assert edit(prior=0.25) is None
    world.run(campaign)
    with pytest.raises(ValidationError, match="reason"):
        edit(prior=0.75)
    change = edit(prior=0.75, goal=0.8, name="Renamed", reason="Heritage.")
    assert (fresh(campaign).name, world.reliability(campaign)) == ("Renamed", approx(2 / 5))
    approve(world, change)
    figures = world.figures(campaign)
    assert (figures["reliability"], figures["meets_goal"]) == (approx(6 / 7), True)


def test_a_new_test_type_waits_once_there_are_runs(world):
    campaign = world.campaign()
    world.run(campaign)
    values = {"name": "Perfect", "effectiveness": [0.9, 1], "reason": "New rig."}
    change = services.add_test_type(world.engineer, campaign, **values)
    assert campaign.test_types.count() == 1
    approve(world, change)
    assert str(campaign.test_types.last().effectiveness) == "0.9 to 1"


@pytest.fixture
def tree(world):
    """A failure on the seal, counted in the pump's campaign and not in the tank's."""

    def add(key, **v):
        return projects.create_item(world.engineer, world.project, key=key, name=key, **v)

    world.pump, world.tank = add("PUMP"), add("TANK")
    world.seal = add("SEAL", parent=world.pump)
    world.pumps, world.tanks = (
        world.campaign("P", item=world.pump),
        world.campaign("T", item=world.tank),
    )
    world.problem = world.file(kind="failure", item=world.seal)
    return world


WAYS_TO_MOVE = {
    "report": lambda w: w.edit(w.problem, item=w.tank),
    "tree": lambda w: projects.edit_item(w.engineer, w.seal, 1, parent=w.tank),
    "nearer campaign": lambda w: setattr(w, "tanks", w.campaign("S", item=w.seal)),
    "run elsewhere": lambda w: w.run(w.tanks, "fail", problem=w.problem),
}


@pytest.mark.parametrize("way", WAYS_TO_MOVE)
def test_a_report_enters_a_campaign_at_once_and_leaves_when_signed(tree, way):
    WAYS_TO_MOVE[way](tree)
    assert (tree.reliability(tree.pumps), tree.reliability(tree.tanks)) == (0, 0)
    approve(tree, tree.pumps.change_requests.get())
    assert (tree.reliability(tree.pumps), tree.reliability(tree.tanks)) == (0.5, 0)


def test_moving_a_report_back_withdraws_the_request(tree):
    tree.edit(tree.problem, item=tree.tank)
    tree.edit(tree.problem, item=tree.seal)
    assert tree.pumps.change_requests.get().decision == "withdrawn"
    assert tree.reliability(tree.pumps) == 0


def test_a_declined_release_can_be_asked_for_again(tree):
    placement = tree.problem.placements.get()
    with pytest.raises(Refused):
        services.request_release(tree.engineer, placement, "It still belongs here.")
    tree.edit(tree.problem, item=tree.tank)
    services.decline_change(tree.sma, tree.pumps.change_requests.get(), "Show me.")
    assert tree.reliability(tree.pumps) == 0
    approve(tree, services.request_release(tree.engineer, placement, "See the teardown."))
    assert tree.reliability(tree.pumps) == 0.5


def test_nobody_signs_their_own_request(world):
    run = world.run(world.campaign(), "fail")
    with pytest.raises(Forbidden, match="someone else"):
        approve(world, services.void_run(world.sma, run, 1, "Mine."))


def test_the_author_of_a_report_does_not_sign_its_failure_away(world):
    both, run = world.member("both", "engineer", "sma"), world.run(world.campaign(), "fail")
    world.analyse(run.problem, both)
    change = void(world, run)
    with pytest.raises(Forbidden, match="You wrote"):
        services.approve_change(both, change, proof(both))
    assert (selectors.changes_to_sign(both), selectors.changes_to_sign(world.sma)) == ([], [change])


def test_a_request_is_decided_once_and_only_on_the_record_it_was_made_for(world):
    run = world.run(world.campaign(), "fail")
    first, second = correct(world, run, outcome="no_test"), correct(world, run, outcome="pass")
    approve(world, first)
    for change, message in [(first, "already"), (second, "has changed")]:
        with pytest.raises(Refused, match=message):
            approve(world, change)


def test_runs_under_a_signed_verification_stay_consistent_with_it(world):
    campaign = world.campaign()
    failed, retest = world.run(campaign, "fail"), world.run(campaign, date=day(2))
    world.advance(failed.problem, "closed", date=day(3), confirming_run=retest)
    with pytest.raises(Refused, match="LV-0001"):
        void(world, retest)
    with pytest.raises(ValidationError, match="after the fix"):
        correct(world, failed, date=day(4))


def _overtaken(world, campaign):
    run = world.run(campaign, "fail")
    first, second = (services.void_run(world.engineer, run, run.version, "Rig.") for _ in range(2))
    services.approve_change(world.sma, first, proof(world.sma))
    return second, "The record has changed"


def _cited_by_a_verification(world, campaign):
    problem = world.advance(world.run(campaign, "fail").problem, "action")
    world.finish_actions(problem)
    retest = world.run(campaign, date=day(2))
    change = services.correct_run(
        world.engineer, retest, retest.version, date=day(3), reason="Typo."
    )
    world.verify(problem, date=day(3), confirming_run=retest)
    return change, "rests on this run"


def _name_taken(world, campaign):
    world.run(campaign)
    values = {"name": "Hot fire", "effectiveness": 0.5, "reason": "A new stand."}
    first, second = (services.add_test_type(world.engineer, campaign, **values) for _ in range(2))
    services.approve_change(world.sma, first, proof(world.sma))
    return second, "already"


@pytest.mark.parametrize("outdate", [_overtaken, _cited_by_a_verification, _name_taken])
def test_a_change_that_can_no_longer_apply_is_offered_only_to_decline(world, outdate):
    (change, reason), client = outdate(world, world.campaign()), browser(world.sma)
    home, url = client.get("/").text, change.get_absolute_url()
    assert "can no longer apply" in home and "Sign the change request" not in home
    page = client.get(url).text
    assert reason in page and f"{url}decline/" in page and f"{url}approve/" not in page
    form = client.get(f"{url}approve/")
    assert form.status_code == 409 and 'name="password"' not in form.text
    services.decline_change(world.sma, change, "Out of date.")
    assert "can no longer apply" not in client.get("/").text
