import pytest
from playwright.sync_api import expect

from tests.world import PASSWORD, browser


@pytest.fixture
def campaign(live_server, world):
    """Before Chromium starts: Django refuses queries beside Playwright's event loop."""
    return world.campaign(), browser(world.engineer).cookies["praca_session"]


def test_a_new_token_logs_a_run_from_the_reference(live_server, campaign, chromium):
    _, session = campaign
    window = chromium.new_context(base_url=live_server.url)
    window.add_cookies([{"name": session.key, "value": session.value, "url": live_server.url}])
    page, fetched, faults = window.new_page(), [], []
    page.on("request", lambda request: fetched.append(request.url))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda said: said.type == "error" and faults.append(said.text))
    page.goto("/")
    page.get_by_role("link", name="engineer").click()
    page.get_by_role("link", name="New token").click()
    page.get_by_label("Name").fill("Bench 3")
    page.get_by_label("Your password").fill(PASSWORD)
    page.get_by_role("button", name="Make").click()
    secret = page.get_by_label("Your new token").input_value()

    page.get_by_role("link", name="API reference").click()
    page.locator(".btn.authorize").click()
    page.locator(".modal-ux input").fill(secret)
    page.locator(".modal-ux .authorize").click()
    page.locator(".modal-ux .btn-done").click()
    page.locator("#operations-tag-campaigns").click()
    route = page.locator("#operations-campaigns-campaigns_runs_create")
    route.locator(".opblock-summary-control").click()
    route.locator(".try-out__btn").click()
    route.get_by_placeholder("project").fill("LV")
    route.get_by_placeholder("campaign").fill("QUAL")
    route.locator(".execute").click()

    answer = route.locator(".live-responses-table .response")
    expect(answer.locator(".response-col_status")).to_have_text("201")
    expect(answer).to_contain_text('"logged_by": "engineer"')
    assert faults == []
    assert [url for url in fetched if not url.startswith((live_server.url, "data:"))] == []
