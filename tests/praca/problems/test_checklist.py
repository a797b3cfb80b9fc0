import re

from praca.codes import services as codes
from praca.projects import services as projects
from tests.praca.imports.loading import load
from tests.world import browser, code, one_line

TEAM, TREE, CODES = "Add the team", "Build the product tree", "Choose the defect codes"
CAMPAIGN, REPORT = "Set up the first campaign", "File the first problem report"
PROCEDURE = "Choose the procedure"


def steps(user, state="To do"):
    page = one_line(browser(user).get("/projects/LV/").text)
    return re.findall(rf">{state}</span> <div> <a [^>]+>([^<]+)", page)


def test_each_person_sees_the_steps_that_they_can_take_until_all_are_done(world):
    assert steps(world.admin) == [TREE, CODES, PROCEDURE, CAMPAIGN, REPORT]
    assert steps(world.sma) == [CODES, CAMPAIGN, REPORT] and steps(world.viewer) == []
    assert steps(world.member("technician", "reporter")) == [REPORT]
    projects.create_item(world.engineer, world.project, key="PUMP", name="Pump")
    world.edit(world.file(), final_code=code(881))
    assert steps(world.admin) == [CAMPAIGN]
    assert steps(world.admin, "Done") == [TEAM, TREE, CODES, PROCEDURE, REPORT]
    world.campaign()
    assert steps(world.admin, "Done") == []


def test_one_person_with_both_roles_is_no_team(world):
    codes.add_code(world.sma, world.project, code="X1", name="Burr", category="Machining")
    projects.set_roles(world.root, world.project, world.engineer, ["engineer", "sma"])
    projects.set_roles(world.root, world.project, world.sma, [])
    assert steps(world.admin) == [TEAM, TREE, PROCEDURE, CAMPAIGN, REPORT]


def test_it_goes_once_a_report_is_closed_here(world):
    load(world, "problems", "title,date,status,kind\nOld,2024-01-01,closed,failure\n")
    assert steps(world.engineer) == [TREE, CAMPAIGN]
    world.advance(world.file(), "closed")
    assert steps(world.engineer) == []
