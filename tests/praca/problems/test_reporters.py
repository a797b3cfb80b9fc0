"""What a reporter may do with records of their own. test_permissions.py has those of others."""

import pytest
from django.core.exceptions import ValidationError

from growth import services as growth
from praca.common.errors import Forbidden, Refused
from praca.discrepancies import services as minor_log
from praca.imports.undo.services import undo_import
from praca.problems import services
from praca.problems.models import CorrectiveAction
from praca.problems.queues import waiting_rows
from praca.projects import services as projects
from praca.projects.roles import CONTRIBUTORS, REPORTERS, SIGNERS, in_words
from praca.projects.stand_ins import name_stand_in
from tests.world import api, browser, code, day, fresh, proof, queued, version


@pytest.fixture
def reporter(world):
    return world.member("reporter", "reporter")


def test_the_older_sets_of_roles_leave_a_reporter_out():
    assert {"engineer", "sma", "assurance_manager", "project_manager"} == SIGNERS
    assert {*SIGNERS, "admin"} == CONTRIBUTORS
    assert in_words(CONTRIBUTORS) == "Any role but Viewer or Reporter"
    assert in_words(REPORTERS) == "Any role but Viewer"


def test_a_draft_is_saved_as_it_is_typed_and_then_submitted(world, reporter):
    page, item = browser(reporter), world.project.root_item.pk
    form = {"title": "Leak", "description": "Wet.", "date_identified": day(1), "item": item}
    form |= {"tab": "one", "kind": "failure"}
    assert page.post("/projects/LV/problems/new/", form | {"autosave": 1}).json()["whole"]
    assert queued(reporter, "draft") == [""]
    page.post("/projects/LV/problems/new/", form)
    problem = world.project.problems.get()
    assert (problem.number, problem.counts_as_failure) == ("LV-0001", True)
    assert "Fill in" not in page.get(problem.get_absolute_url()).text


def test_their_own_report_is_edited_only_where_no_figure_reads_it(world, reporter):
    pump = projects.create_item(world.engineer, world.project, key="PUMP", name="Pump")
    unit = projects.create_unit(world.engineer, world.project, pump, serial="001")
    problem = world.file(reporter, kind="failure", unit=unit, operating_hours=90)
    moves = {
        "item": world.project.root_item,
        "unit": None,
        "date_identified": day(2),
        "operating_hours": 9,
        "operating_cycles": 5,
    }
    for name, value in moves.items():
        with pytest.raises(Forbidden, match="ask a project engineer"):
            world.edit(problem, reporter, **{name: value})
    for values in ({"kind": "nonconformance"}, {"disposition": "rework"}, {"fix_scope": "local"}):
        with pytest.raises(Forbidden, match="Edit analysis"):
            world.edit(problem, reporter, **values)
    with pytest.raises(Forbidden, match="the initiator if not a reporter"):
        services.link(reporter, problem, "duplicate_of", world.file())

    page, url = browser(reporter), "/projects/LV/problems/LV-0001/edit-filing/"
    assert not page.get(url).context["form"].fields.keys() & moves.keys()
    page.post(url, {"title": "Drips", "description": "Wet.", "version": version(problem)})
    saved = fresh(problem)
    assert (saved.title, saved.unit, saved.operating_hours) == ("Drips", unit, 90)

    world.advance(world.analyse(problem), "review")
    with pytest.raises(Refused, match="Signed content is locked"):
        world.edit(problem, reporter, title="Late")


def test_their_own_action_waits_for_them_and_they_complete_it(world, reporter):
    problem = world.analyse(world.file())
    row = {"text": "Fit the seal.", "owner": reporter, "due_date": day(30)}
    action = services.add_row(world.engineer, problem, version(problem), CorrectiveAction, **row)
    world.advance(problem, "action")
    assert "action" in {row["queue"] for row in waiting_rows(reporter)}
    assert queued(world.engineer, "ownerless") == []
    page = browser(reporter)
    button = page.get(problem.get_absolute_url()).context["next"].button
    assert button.url.endswith(f"/actions/{action.pk}/complete/")
    page.post(button.url, {"done_date": day(2), "version": version(problem)})
    assert fresh(action).done_date == day(2)
    assert waiting_rows(reporter) == []


def test_nobody_makes_them_an_assignee_a_signer_or_a_board_member(world, reporter):
    problem, today = world.file(), dict.fromkeys(("first_day", "last_day"), day(40_000))
    with pytest.raises(ValidationError, match="other than Viewer or Reporter"):
        services.assign(world.engineer, problem, version(problem), assignee=reporter)
    with pytest.raises(ValidationError, match="other than Viewer or Reporter"):
        name_stand_in(world.sma, world.project, "Away.", deputy=reporter, role="sma", **today)
    with pytest.raises(ValidationError, match="cannot sign"):
        services.set_signing_rule(
            world.admin, world.project, step="review", roles=["sma", "reporter"], reason="Why not."
        )
    with pytest.raises(ValidationError, match="reporter"):
        world.convene(members=[world.sma, world.engineer, reporter])


def test_a_run_is_logged_with_no_extra_credit_and_then_stands(world, reporter):
    campaign, page = world.campaign(), browser(reporter)
    form = page.get("/projects/LV/campaigns/QUAL/runs/new/").context["form"]
    assert not form.fields.keys() & {"effectiveness", "coverage"}
    with pytest.raises(Forbidden, match="more credit"):
        growth.log_run(reporter, campaign, date=day(1), outcome="pass", effectiveness=0.9)
    assert not campaign.runs.exists()
    run = growth.log_run(reporter, campaign, date=day(1), outcome="fail", hours=5)
    assert run.problem.initiator == reporter
    with pytest.raises(Forbidden):
        growth.correct_run(reporter, run, version(run), hours=1)
    assert "ask a project engineer" in page.get(run.get_absolute_url()).text


def test_junit_results_are_posted_once_and_not_undone(world, reporter):
    campaign, client = world.campaign(), api(reporter)
    results = '<testsuite><testcase name="seal"><failure message="Leak"/></testcase></testsuite>'
    url = "/api/v1/projects/LV/campaigns/QUAL/junit/?repeat_coverage=0"
    answers = [client.post(url, results, content_type="application/xml") for _ in range(2)]
    assert [each.status_code for each in answers] == [201, 200]
    assert campaign.runs.get().problem.title == "seal failed"
    with pytest.raises(Forbidden):
        undo_import(reporter, world.project.imports.get(), "A slip.")


def test_in_the_minor_log_they_say_only_what_was_found(world, reporter):
    entry = minor_log.log(reporter, world.project, description="Scuffed.")
    for values in ({"disposition": "rework"}, {"rationale": "Fine."}, {"defect_code": code(881)}):
        with pytest.raises(Forbidden, match="to a project engineer"):
            minor_log.log(reporter, world.project, description="Scuffed.", **values)
        with pytest.raises(Forbidden, match="to a project engineer"):
            minor_log.edit(reporter, entry, version(entry), **values)
    minor_log.edit(world.engineer, entry, version(entry), disposition="rework", rationale="Paint.")
    form = {"description": "Dented.", "item": entry.item_id, "date_identified": day(1)}
    browser(reporter).post(f"{entry.get_absolute_url()}edit/", form | {"version": version(entry)})
    assert (fresh(entry).description, fresh(entry).disposition) == ("Dented.", "rework")

    minor_log.sign(world.engineer, entry, version(entry), proof(world.engineer))
    with pytest.raises(Forbidden, match="that nobody has signed"):
        minor_log.raise_to_report(reporter, entry, version(entry), "It is deep.")
    other = minor_log.log(reporter, world.project, description="Cracked.")
    assert minor_log.raise_to_report(reporter, other, 1, "It is deep.").problem.number == "LV-0001"
