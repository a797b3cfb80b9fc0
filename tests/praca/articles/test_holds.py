import pytest
from django.core.exceptions import ValidationError

from growth.services.runs import log_plain_runs
from praca.articles.models import ArticleLine
from praca.audit.verify import findings
from praca.common.errors import Forbidden, Refused
from praca.hardware import services as hardware
from praca.notices.models import Notice
from praca.projects.services import create_unit
from tests.praca.articles.bench import Bench
from tests.world import browser, day, fresh, version


@pytest.fixture
def bench(world):
    return Bench(world)


def test_only_sma_lifts_a_hold_or_takes_back_a_scrap(world, bench):
    (held,), (scrapped, proposed) = bench.add("P1", hold=True), bench.add("P2", "P3")
    bench.dispose([scrapped], "scrap")
    decision = bench.take("propose", [proposed], "rework", "Lap it.")
    for step, line in (("strike_out", held), ("strike_out", scrapped), ("take_back", scrapped)):
        with pytest.raises(Refused, match="It cannot take"):
            bench.take(step, [line], "Wrong.")
    with pytest.raises(Forbidden):
        bench.signed("lift_hold", [held], world.project_manager)
    bench.signed("clear", [held])

    world.advance(bench.problem, "void")
    lines = ArticleLine.objects
    assert (list(lines.held()), list(lines.scrapped())) == ([held], [scrapped])
    assert (list(lines.unfinished()), fresh(decision).state) == ([], "withdrawn")
    for serial, why in (("P1", "on hold"), ("P2", "scrapped")):
        with pytest.raises(ValidationError, match=f"is {why} under LV-0001"):
            bench.shop.install(serial, "E1")
    bench.signed("lift_hold", [held])
    bench.signed("undo_scrap", [scrapped])
    bench.shop.install("P1", "E1")
    bench.shop.install("P2", "E1")
    assert findings() == []


def test_a_line_that_was_once_signed_is_struck_out_only_by_sma(world, bench):
    lines = bench.add("P1")
    bench.dispose(lines, "rework")
    bench.take("take_back", lines, "Failed.")
    with pytest.raises(Forbidden, match="only S&MA"):
        bench.take("strike_out", lines, "Wrong.")
    bench.take("strike_out", lines, "Wrong.", user=world.sma)
    assert not ArticleLine.objects.standing()


def test_a_release_is_for_one_parent_and_old_entries_can_be_corrected(world, bench):
    shop, user = bench.shop, world.engineer
    row = shop.install("P1", "E1")
    lines = bench.add("P1", hold=True)
    hardware.correct(user, row, version(row), "Wrong side.", position="B", date=day(2))
    with pytest.raises(ValidationError, match="ENGINE/E1 has a restricted part in it"):
        shop.install("E1", "S1")
    shop.remove(row, 5)
    shop.install("E1", "S1")
    with pytest.raises(ValidationError, match="signed release"):
        hardware.correct(user, row, version(row), "It stayed.", removed_on=None)
    bench.signed("release", lines, parent=shop["E2"])
    with pytest.raises(ValidationError, match="signed release"):
        shop.install("P1", "E1", 6)
    shop.install("P1", "E2", 6)
    assert fresh(lines[0]).hold
    assert findings() == []


def test_pieces_of_a_lot_are_counted(world, bench):
    shop, lot = bench.shop, bench.shop.lot("B7", quantity=50)
    lines = bench.add((lot, 50), hold=True)
    unit = create_unit(*shop.by, shop.items["BEARING"], serial="B1", lot="b7")
    with pytest.raises(ValidationError, match="None of the lot can be installed"):
        shop.install(lot, "P1")
    with pytest.raises(ValidationError, match="BEARING/B1 is from a restricted lot"):
        hardware.install(*shop.by, unit=unit, parent=shop["P1"], date=day(1))
    good, _ = bench.take("split", lines, [38, 12])
    bench.signed("lift_hold", [good])
    shop.install(lot, "P1", quantity=30)
    with pytest.raises(ValidationError, match="No more than 38 of the lot"):
        shop.install(lot, "P2", quantity=9)
    shop.install(lot, "P2", quantity=8)
    shop.install("P2", "E1")


def test_sma_is_told_of_a_run_on_an_assembly_with_a_held_part(world, bench):
    shop, campaign = bench.shop, world.campaign()
    shop.install("P1", "E1", 5)
    shop.install("E1", "S1", 5)
    bench.add("P1", hold=True)
    told = Notice.objects.filter(user=world.sma, headline__startswith="A run")
    world.run(campaign, unit=shop["S1"], date=day(4))
    world.run(campaign, unit=shop["S2"], date=day(6))
    assert not told
    world.run(campaign, unit=shop["S1"], date=day(6))
    log_plain_runs(
        world.engineer, campaign, [{"date": day(7), "outcome": "pass", "unit": shop["P1"]}]
    )
    texts = sorted(told.values_list("text", flat=True))
    assert [text.partition(" on ")[2] for text in texts] == [
        "STAGE/S1. Held or scrapped: PUMP/P1.",
        "PUMP/P1. Held or scrapped: PUMP/P1.",
    ]
    assert campaign.runs.count() == 4


def test_the_page_of_a_lot_says_what_of_it_is_held(world, bench):
    lot, client = bench.shop.lot("B7", quantity=50), browser(world.viewer)
    bench.signed("clear", bench.add((lot, 38)))
    assert 'id="restricted"' not in client.get(lot.get_absolute_url()).text
    bench.add((lot, 12), hold=True)
    assert "On hold:</b> 12 of lot BEARING/B7" in client.get(lot.get_absolute_url()).text
