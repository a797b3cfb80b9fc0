import pytest
from django.core.exceptions import ValidationError

from praca.articles import services
from praca.articles.models import ArticleDecision, ArticleLine
from praca.audit.verify import findings
from praca.common.errors import Forbidden, Refused, Stale
from praca.hardware.services import edit_lot
from praca.problems import services as problems
from praca.projects import services as projects
from tests.praca.articles.bench import Bench
from tests.world import fresh, proof, queued, version


@pytest.fixture
def bench(world):
    return Bench(world)


def test_fifty_brackets_are_dealt_with_before_the_cause_is_known(world, bench):
    lot = bench.shop.lot("B7", quantity=50)
    good, bent, cracked = bench.take("split", bench.add((lot, 50)), [38, 8, 4])
    bench.signed("clear", [good])
    bench.dispose([bent], "rework")
    bench.dispose([cracked], "scrap")
    assert bench.statuses() == [(38, "Cleared"), (8, "To rework"), (4, "To scrap")]
    assert (fresh(bench.problem).state, fresh(bench.problem).root_cause) == ("analysis", "")

    bench.take("record_work", [bent, cracked], "Done.", labour_cost=120)
    assert [fresh(line).cost for line in (bent, cracked)] == [80, 40]
    with pytest.raises(Forbidden, match="did not do the work"):
        bench.signed("reinspect", [bent], world.engineer)

    world.analyse(bench.problem, disposition="", disposition_rationale="")
    world.finish_actions(world.advance(bench.problem, "action"))
    assert queued(world.sma, "verify") == []
    with pytest.raises(Refused) as refusal:
        world.verify(bench.problem)
    assert refusal.value.missing[0].message.startswith("8 articles are still")
    bench.signed("reinspect", [bent])
    assert queued(world.sma, "verify") == ["LV-0001"]
    world.advance(bench.problem, "closed")
    assert bench.statuses() == [(38, "Cleared"), (8, "Reworked"), (4, "Scrapped")]
    assert findings() == []

    ArticleLine.objects.filter(pk=good.pk).update(quantity=39)
    ArticleDecision.objects.filter(disposition="scrap").update(statement="Other words.")
    faults = " ".join(map(str, findings()))
    assert "needs a signed “Clearance” that covers it" in faults
    assert "no longer matches the record, in “Statement”" in faults


def test_quantities_add_up_and_stay_within_the_lot(world, bench):
    lot = bench.shop.lot("B7", quantity=50)
    lines = bench.add((lot, 45))
    with pytest.raises(ValidationError, match="has only 50, and LV-0001 lists 45 already"):
        bench.add((lot, 6))
    with pytest.raises(ValidationError, match="add up to 44, and the line has 45"):
        bench.take("split", lines, [40, 4])
    with pytest.raises(ValidationError, match="LV-0001 lists 45"):
        edit_lot(world.engineer, lot, version(lot), quantity=44)
    with pytest.raises(ValidationError, match="would repeat PUMP/P1"):
        bench.add("P1", "P1")
    bench.dispose(lines, "scrap")
    bench.problem = world.file()
    with pytest.raises(Refused, match="45 are scrapped already"):
        bench.take("propose", bench.add((lot, 6)), "scrap", "Too.")


def test_a_step_is_refused_if_the_lines_changed_since_they_were_read(world, bench):
    lines = bench.add((bench.shop.lot("B7"), 50))
    seen = version(bench.problem)
    bench.take("split", lines, [38, 12])
    with pytest.raises(Stale):
        services.clear(world.sma, bench.problem, seen, lines, proof(world.sma), "All good.")


def test_sisters_are_found_by_lot_revision_and_serial_range(world, bench):
    pump, by = bench.shop.items["PUMP"], (world.engineer, world.project)
    for serial, lot, revision in (
        ("8", "a", "A"),
        ("9", "A", "B"),
        ("10", "A", "B"),
        ("011", "", "B"),
    ):
        projects.create_unit(*by, pump, serial=f"SN{serial}", lot=lot, revision=revision)

    def added(**criteria):
        lines = services.add_sisters(world.engineer, world.file(), item=pump, **criteria)
        return [line.unit.serial for line in lines]

    assert added(lot="A") == ["SN8", "SN9", "SN10"]
    assert added(serial_from="sn9", serial_to="SN11") == ["SN9", "SN10", "SN011"]
    assert added(lot="A", revision="b", serial_to="SN9") == ["SN9"]
    with pytest.raises(ValidationError, match="No unit of Pump"):
        added(lot="Z")
    services.add_sisters(world.engineer, bench.problem, item=pump, lot="A")
    assert len(services.add_sisters(world.engineer, bench.problem, item=pump)) == 1


def test_the_board_hears_a_use_as_is_by_its_usual_rules(world, bench):
    (line,) = bench.add("P1")
    decision = bench.sign(bench.take("propose", [line], "use_as_is", "It is slight."))
    assert (decision.state, fresh(line).state) == ("pending", "suspect")
    with pytest.raises(Refused, match="no disposition proposed"):
        bench.signed("clear", [line])

    meeting = world.convene()
    services.put_before_board(world.sma, decision, version(decision), meeting)
    services.vote(world.sma, decision, version(decision), "for")
    with pytest.raises(Refused, match="needs 2 of the 2 members"):
        services.decide(world.sma, decision, version(decision), proof(world.sma), "approved", "Ok")
    with pytest.raises(ValidationError, match="members are fixed"):
        members = [world.sma, world.engineer, world.project_manager]
        problems.edit_meeting(world.sma, meeting, version(meeting), members)
    problems.edit_meeting(world.sma, meeting, version(meeting), minutes="Met.")
    with pytest.raises(Refused, match="not ready"):
        problems.sign_minutes(world.sma, meeting, version(meeting), proof(world.sma))

    services.vote(world.engineer, decision, version(decision), "against", "Cracked.")
    services.decide(world.sma, decision, version(decision), proof(world.sma), "rejected", "No.")
    assert bench.statuses() == [(1, "Suspect")]
    bench.dispose([line], "use_as_is")
    assert fresh(line).state == "done"
    assert findings() == []


def test_whoever_proposed_or_analysed_cannot_sign_for_sma_or_clear(world, bench):
    both = world.member("both", "engineer", "sma")
    first, second = bench.add("P1", "P2")
    decision = bench.sign(
        bench.take("propose", [first], "scrap", "Cut.", user=both), world.engineer
    )
    with pytest.raises(Forbidden, match="You proposed this"):
        bench.sign(decision, both)
    world.analyse(bench.problem)
    with pytest.raises(Forbidden, match="did not do the work"):
        bench.signed("clear", [second], world.engineer)
    with pytest.raises(ValidationError, match="decision 1 names this unit"):
        projects.edit_unit(world.engineer, first.unit, version(first.unit), serial="P9")


def test_lines_stand_in_for_section_d_only_if_they_list_the_reports_own_article(world, bench):
    problem = world.edit(bench.problem, unit=bench.shop["P1"])
    world.analyse(problem, disposition="", disposition_rationale="")
    bench.add("P2")
    with pytest.raises(Refused):
        world.advance(problem, "review")
    own = services.add_own_article(world.engineer, problem)
    world.advance(problem, "review")
    with pytest.raises(Refused, match="in place of a disposition"):
        bench.take("strike_out", own, "Wrong.")
    assert not fresh(own[0]).struck_out

    world.reject(problem)
    bench.dispose(own, "repair")
    world.edit(problem, disposition="rework", disposition_rationale="Simple.")
    with pytest.raises(Refused) as refusal:
        world.advance(problem, "review")
    assert "None of its articles" in refusal.value.missing[0].message


def test_a_waiver_line_needs_an_approved_waiver_that_names_it(world, bench):
    lines = bench.add("P1")
    bench.dispose(lines, "waiver")
    world.analyse(bench.problem, disposition="", disposition_rationale="")
    world.advance(bench.problem, "action")
    assert queued(world.engineer, "write_waiver") == ["LV-0001"]
    with pytest.raises(Refused, match="No approved waiver"):
        bench.take("record_work", lines, "Waived.")
    world.approve(world.waiver(bench.problem, units=[bench.shop["P1"]]))
    bench.take("record_work", lines, "Waived.")
    assert world.advance(bench.problem, "closed").state == "closed"


def test_a_retrofit_outlives_the_report_but_a_late_suspect_stops_its_closure(world, bench):
    world.advance(bench.problem, "approval")
    lines = bench.add("P1")
    with pytest.raises(Refused, match="not ready"):
        world.sign(bench.problem, world.engineer)
    bench.dispose(lines, "retrofit")
    world.advance(bench.problem, "closed")
    assert list(ArticleLine.objects.unfinished()) == lines
    bench.take("record_work", lines, "New bearing.")
    assert (bench.statuses(), findings()) == ([(1, "Retrofitted")], [])


def test_a_reporter_lists_and_holds_a_lot_that_was_never_recorded(world):
    reporter = world.member("reporter", "reporter")
    problem = world.file(reporter, lot_affected="B7", quantity_affected=50)
    (line,) = services.add_own_article(reporter, problem, hold=True)
    assert (str(line), line.hold) == ("50 of lot LV/B7", True)
    with pytest.raises(Refused, match="already"):
        services.add_own_article(reporter, problem)
