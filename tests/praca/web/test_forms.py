"""What a form does when it is refused, repeated or overtaken."""

import pytest
from django.test import Client

from growth.design.life.services import add_limit
from praca.problems import services
from praca.projects.services import create_item, set_roles
from tests.praca.web.opened_forms import as_opened
from tests.world import PASSWORD, browser, fresh, version

EDIT = "/projects/LV/problems/LV-0001/edit-filing/"


def test_a_refused_form_keeps_the_text_and_names_the_field(world):
    client, url = browser(world.engineer), "/projects/LV/problems/new/"
    typed = {"title": "Leak", "description": "A <long> story", "date_identified": "2999-01-01"}
    response = client.post(url, as_opened(client.get(url)) | typed)
    assert response.status_code == 400
    assert "A &lt;long&gt; story</textarea>" in response.text
    assert '<a href="#id_date_identified">Date identified</a>: 2999-01-01 is in' in response.text


def test_text_survives_a_report_being_locked_meanwhile(world):
    problem, client = world.file(), browser(world.engineer)
    data = as_opened(client.get(EDIT)) | {"description": "An hour of typing"}
    world.advance(problem, "review")
    for _ in range(2):
        response = client.post(EDIT, data)
        assert response.status_code == 409
        assert "An hour of typing" in response.text
        assert "Signed content is locked" in response.text
        data = as_opened(response)


def test_the_second_editor_sees_the_difference_and_both_edits_survive(world):
    problem, second = world.file(description="One\nTwo"), browser(world.member("two", "engineer"))
    data = as_opened(second.get(EDIT)) | {"description": "One\r\nTwo"}
    world.edit(problem, title="First's title", location="Bay 1", description="First's text")

    response = second.post(EDIT, data | {"title": "Second's title", "procedure": "TP-9"})
    assert response.status_code == 409
    (clash,) = response.context["conflict"].clashes
    assert (clash.before, clash.after) == ("First's title", "Second's title")
    assert fresh(problem).procedure == ""

    assert second.post(EDIT, as_opened(response)).status_code == 302
    saved = fresh(problem)
    assert (saved.title, saved.procedure) == ("Second's title", "TP-9")
    assert (saved.location, saved.description) == ("Bay 1", "First's text")
    assert "First&#x27;s title" in second.get(saved.get_absolute_url()).text


def test_a_typing_error_does_not_hide_a_conflict(world):
    problem, client = world.file(), browser(world.engineer)
    data = as_opened(client.get(EDIT))
    world.edit(problem, location="Bay 1")
    refused = client.post(EDIT, data | {"title": ""})
    assert client.post(EDIT, as_opened(refused) | {"title": "Mended"}).status_code == 409


@pytest.mark.parametrize("seen", [None, "", "x", "99", "-1", "٣"])
def test_a_form_without_its_true_version_saves_nothing(world, seen):
    problem, client = world.file(), browser(world.engineer)
    data = as_opened(client.get(EDIT)) | {"title": "New", "version": seen}
    response = client.post(EDIT, {name: value for name, value in data.items() if value is not None})
    assert (response.status_code, fresh(problem).title) == (409, "Valve leaks")


def test_a_draft_open_in_two_tabs_shows_both_texts(world):
    draft = services.save_draft(world.engineer, world.project, description="Start")
    client, url = browser(world.engineer), draft.get_absolute_url()
    data = as_opened(client.get(url)) | {"description": "Tab two", "as_draft": "1"}
    services.save_draft(world.engineer, world.project, draft, 1, description="Tab one")
    (clash,) = client.post(url, data).context["conflict"].clashes
    assert (clash.before, clash.after) == ("Tab one", "Tab two")


def test_a_double_click_logs_one_run_and_a_new_form_logs_another(world):
    campaign, client = world.campaign(), browser(world.engineer)
    url = "/projects/LV/campaigns/QUAL/runs/new/"
    data = as_opened(client.get(url)) | {"outcome": "fail"}
    assert client.post(url, data).url == client.post(url, data).url
    assert (campaign.runs.count(), world.project.problems.count()) == (1, 1)
    client.post(url, data | {"outcome": "pass"})
    client.post(url, as_opened(client.get(url)) | {"outcome": "fail"})
    assert campaign.runs.count() == 3


def test_a_draft_submitted_twice_is_one_report_and_other_text_is_kept(world):
    whole = {"title": "T", "description": "D", "date_identified": "2024-01-01"}
    client = browser(world.engineer)
    url = services.save_draft(world.engineer, world.project, **whole).get_absolute_url()
    data = as_opened(client.get(url))
    assert client.post(url, data).url == client.post(url, data).url == client.get(url).url
    assert "From another tab" in client.post(url, data | {"description": "From another tab"}).text
    assert world.project.problems.get().description == "D"


def test_two_edits_of_a_signing_rule_conflict(world):
    client, url = browser(world.admin), "/projects/LV/workflow/review/"
    data = as_opened(client.get(url)) | {"reason": "Mine."}
    services.set_signing_rule(world.admin, world.project, "review", ["sma", "project_manager"], "X")
    assert client.post(url, data).status_code == 409


def test_a_double_click_on_the_last_signature_is_one_success(world):
    problem = world.sign(world.advance(world.file(), "review"), world.engineer)
    client, url = browser(world.sma), f"{problem.get_absolute_url()}sign/"
    data = as_opened(client.get(url)) | {"password": PASSWORD}
    assert [client.post(url, data).status_code for _ in range(2)] == [302, 302]
    assert problem.signatures.count() == 2


def test_a_wrong_password_keeps_the_evidence_and_is_not_echoed(world):
    problem = world.advance(world.file(), "action")
    world.finish_actions(problem)
    client, url = browser(world.sma), f"{problem.get_absolute_url()}verify/"
    typed = {"evidence": "Witnessed the retest", "password": "not-my-password"}
    response = client.post(url, as_opened(client.get(url)) | typed)
    assert "Witnessed the retest" in response.text
    assert "not-my-password" not in response.text
    assert fresh(problem).verification is None


@pytest.mark.parametrize(
    "path",
    [
        "problems/LV-0001/edit-filing/",
        "problems/LV-0001/edit-analysis/",
        "campaigns/QUAL/edit/",
        "runs/1/correct/",
        "edit/",
    ],
)
def test_saving_a_form_untouched_changes_nothing(world, path):
    campaign = world.campaign(prior=[1 / 3, 0.9], goal=0.99999)
    run = world.run(campaign, "fail", notes="Two\nlines", hours=0.1, coverage=1e-5)
    problem = world.analyse(run.problem, severity=[1e-7, 2 / 3])
    records = [problem, campaign, run, world.project]
    before = [version(record) for record in records]
    client, url = browser(world.member("all", "engineer", "admin")), f"/projects/LV/{path}"
    before[-1] += 1
    assert client.post(url, as_opened(client.get(url))).status_code == 302
    assert [version(record) for record in records] == before
    assert not campaign.change_requests.exists()


@pytest.mark.parametrize(("roles", "status"), [(["viewer"], 403), ([], 404)])
def test_text_survives_a_change_of_role(world, roles, status):
    problem, client = world.file(), browser(world.engineer)
    data = as_opened(client.get(EDIT)) | {"description": "An hour of <typing>"}
    set_roles(world.root, world.project, world.engineer, roles)
    for url in (EDIT, "/projects/LV/problems/new/"):
        response = client.post(url, data)
        assert (response.status_code, "An hour of &lt;typing&gt;" in response.text) == (
            status,
            True,
        )
    set_roles(world.root, world.project, world.engineer, ["engineer"])
    assert client.post(EDIT, dict(response.context["pairs"]) | data).status_code == 302
    assert fresh(problem).description == "An hour of <typing>"


def test_another_sites_form_gets_no_button_from_a_missing_page(world):
    client = Client(enforce_csrf_checks=True)
    client.force_login(world.engineer)
    response = client.post("/no-such-page/", {"description": "Planted"})
    assert (response.status_code, "Planted" in response.text) == (404, False)


def test_a_limit_that_only_sma_may_raise_comes_back_in_its_form(world):
    item = create_item(world.engineer, world.project, key="PUMP", name="Pump")
    limit = add_limit(
        world.engineer, world.project, item=item, clock="hours", limit=100, basis="Qualified."
    )
    client, url = browser(world.engineer), f"/projects/LV/life/life-limits/{limit.pk}/edit/"
    data = as_opened(client.get(url)) | {"limit": "200", "reason": "A long argument"}
    response = client.post(url, data)
    assert (response.status_code, fresh(limit).limit) == (403, 100)
    assert "A long argument</textarea>" in response.text
    assert "S&MA" in str(response.context["refusal"])


def test_a_conflict_names_an_extra_field_by_its_label(world):
    options = {"key": "tq", "label": "Torque (N m)", "kind": "number", "section": "A"}
    services.add_extra_field(world.admin, world.project, **options)
    problem, client = world.file(), browser(world.engineer)
    data = as_opened(client.get(EDIT)) | {"extra_fields.tq": "7,5"}
    world.edit(problem, extra_fields={"tq": 9})
    conflict = client.post(EDIT, data).context["conflict"]
    shown = [*conflict.clashes, *conflict.entries[0].changes]
    assert [(each.label, float(each.after)) for each in shown] == [
        ("Torque (N m)", 7.5),
        ("Torque (N m)", 9),
    ]


def test_a_form_over_the_limit_is_told_so(world):
    body = f"description={'x' * 3 * 2**20}"
    response = browser(world.engineer).post(
        "/projects/LV/problems/new/", body, content_type="application/x-www-form-urlencoded"
    )
    assert (response.status_code, "over the limit of 2.5 MB" in response.text) == (413, True)
