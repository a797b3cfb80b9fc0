import csv
import io
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from praca.audit.verify import findings
from praca.journal.models import Entry
from praca.problems import services as problems
from praca.procedure import setups
from praca.projects.services import create_project, set_roles
from tests.praca.procedure.records import apply
from tests.praca.transfer.moving import move
from tests.world import api, browser, fresh

PAGE = "/projects/LV/procedure/templates/"


def upload(world, content):
    return browser(world.admin).post(PAGE, {"file": SimpleUploadedFile("t.json", content)})


def test_the_first_template_is_what_a_project_starts_with(world):
    assert setups.preview_setup(world.admin, world.project, setups.shipped("nasa-glenn")) == []


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("name", ["ecss", "as9100"])
def test_a_saved_file_gives_the_same_set_up_elsewhere(world, name, encoding):
    other = create_project(world.root, "SAT", name="Satellite")
    setups.apply_setup(world.root, other, setups.shipped(name), "Ours.")
    saved = browser(world.root).get("/projects/SAT/procedure/template.json").text
    entries = Entry.objects.count()
    shown = upload(world, saved.encode(encoding)).context
    assert shown["changes"] and Entry.objects.count() == entries
    body = {"template": shown["form"].initial["template"], "version": shown["version"]}
    assert (
        browser(world.admin).post(f"{PAGE}apply/", body | {"reason": "As SAT."}).status_code == 302
    )
    assert setups.setup_of(world.project) == json.loads(saved) | {"name": "The set-up of LV"}
    assert upload(world, saved.encode()).context["changes"] == [] and findings() == []


def test_one_template_after_another_leaves_reports_as_they_are(world):
    problem = world.in_review()
    apply(world, "ecss")
    minor = world.file()
    apply(world, "as9100")
    assert fresh(minor).required == ["root_cause"] and world.file().required == []
    apply(world, "nasa-glenn")
    assert world.file().number == "LV-0004" and world.file().report_class is None
    assert world.advance(problem, "closed").report_class is None and findings() == []


def test_a_moved_project_keeps_its_procedure(world):
    apply(world)
    own = world.project.list_entries.get(label="Rework")
    problem = world.edit(world.file(), kind="nonconformance", root_cause="R", own_disposition=own)
    problems.send_to_review(world.engineer, problem, problem.version)
    for user in (world.engineer, world.sma):
        world.sign(problem, user)
    project = move(world).project
    moved = project.problems.get()
    assert (moved.number, moved.required) == ("NEW-NCR-0001", ["root_cause"])
    assert moved.report_class.project == moved.own_disposition.project == project
    assert [each.met_on for each in moved.deadlines.all()] == [None, None]
    assert setups.setup_of(project)["labels"]["role.sma"] == "Product assurance"
    assert findings() == []


def test_only_a_project_that_the_person_can_see_is_copied(world):
    other = create_project(world.root, "SAT", name="Satellite")
    client, url = browser(world.admin), f"{PAGE}apply/?copy=SAT"
    assert client.get(url).status_code == 404
    set_roles(world.root, other, world.admin, ["viewer"])
    assert client.get(url).status_code == 200
    assert browser(world.engineer).get(f"{PAGE}apply/?template=ecss").status_code == 403


def template(**parts):
    return json.dumps({"praca_template": 1, "name": "Ours"} | parts).encode()


MAJOR = {"name": "Major", "rank": 2}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"name,rank", "not JSON"),
        (b"\xff\xfe\xff", "Save it as UTF-8"),
        (b"[" * 100_000, "cannot be read"),
        (b" " * 1_000_001, "at most 1 MB"),
        (b"[]", "not a project template"),
        (template(praca_template=2), "later format"),
        (template(clases=[]), "clases: There is no such field"),
        (template(classes=[MAJOR, {"name": "Minor"}]), "classes, 2, rank"),
        (template(classes=[MAJOR | {"review_signers": ["sma"]}]), "Choose S&amp;MA and"),
        (template(classes=[MAJOR | {"allows_failures": False}]), "must allow failures"),
        (template(classes=[MAJOR | {"required": ["colour"]}]), "Give a list of these"),
        (template(signers={"review": ["engineer", "project_manager"]}), "Choose S&amp;MA and"),
        (template(lists=[{"field": "process", "label": "X", "meaning": "y"}]), "Choose one of"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_bad_file_is_refused_with_its_cause(world, content, words):
    before = setups.setup_of(world.project)
    answer = upload(world, content)
    assert answer.status_code in (400, 409) and words in answer.text
    assert setups.setup_of(world.project) == before


def test_the_api_applies_one_and_the_status_list_follows(world):
    url, body = "/api/v1/projects/LV/template/", {"shipped": "ecss", "reason": "The contract."}
    assert api(world.sma).post(url, body).status_code == 403
    assert [each["name"] for each in api(world.admin).post(url, body).json()["classes"]] == [
        "Minor",
        "Major",
    ]
    world.file(title="=Scratch")
    world.advance(world.analyse(world.file(kind="failure", specified="No leak")), "review")
    client = browser(world.viewer)
    text = client.get("/projects/LV/export/status-list.csv").getvalue().decode("utf-8-sig")
    minor, major = csv.DictReader(io.StringIO(text))
    assert (minor["number"], minor["class"], minor["title"]) == (
        "LV-NCR-0001",
        "Minor",
        "'=Scratch",
    )
    assert (major["state"], major["disposition"]) == ("NRB review", "Rework or rewrite")
    assert major["overdue"].startswith("containment (2024-01-03)\nnotification (2024-01-08)")
    lines = client.get("/projects/LV/procedure/status-list/?report_class=Major").context["lines"]
    assert [each["number"] for each in lines] == ["LV-NCR-0002"]
