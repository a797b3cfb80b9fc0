import re

from growth.forms import records
from tests.world import browser, day, fresh


def test_in_a_large_project_the_report_of_a_failed_run_is_typed(world, monkeypatch):
    monkeypatch.setattr(records, "MOST_REPORTS_LISTED", 1)
    campaign, client = world.campaign(), browser(world.engineer)
    report, void = world.file(), world.advance(world.file(), "void")
    url = "/projects/LV/campaigns/QUAL/runs/new/"
    assert report.title not in client.get(url).text
    run = {"date": day(2), "test_type": campaign.default_test_type.pk, "outcome": "fail"}
    for number in ("LV-0099", void.number):
        assert "problem" in client.post(url, run | {"problem": number}).context["form"].errors
    assert client.post(url, run | {"problem": report.number}).status_code == 302
    assert fresh(report).runs.count() == 1
    assert f'value="{report.number}"' in client.get("/projects/LV/runs/1/correct/").text


def test_the_list_of_runs_shows_hours_and_cycles(world):
    campaign = world.campaign()
    world.run(campaign)
    world.run(campaign, hours=1234.5, cycles=0)
    page = browser(world.viewer).get("/projects/LV/campaigns/QUAL/runs/").text
    assert re.findall(r'class="number">([^<]*)<', page) == [
        "Hours",
        "Cycles",
        "1,234.5",
        "0",
        "",
        "",
    ]
