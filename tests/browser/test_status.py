from playwright.sync_api import expect

from tests.browser.acts import follow, send
from tests.processes.installation import PASSWORD


def test_the_verdict_follows_the_records_and_sma_issues_it(office):
    office.staff()
    office.api.post("projects/LV/members/", user="root", roles=["engineer"])
    inputs = {"name": "Qualification", "prior": 0.5, "goal": 0.6, "effectiveness": 0.5}
    office.api.post("projects/LV/campaigns/", key="QUAL", **inputs)
    page = office.window("sma", "/projects/LV/status/")
    expect(page.locator("#verdict")).to_contain_text("1 campaign short of its goal")
    runs = "projects/LV/campaigns/QUAL/runs/"
    office.api.post(runs, date="2024-01-01", outcome="pass")
    expect(page.locator("#verdict")).to_contain_text("✓ Ready")
    expect(page.locator("#status")).to_contain_text("Passes still needed")

    follow(page, "Issue a report")
    send(page, "Sign and issue", {"Remarks": "Go for flight.", "Your password": PASSWORD})
    expect(page.get_by_role("link", name="PDF")).to_be_visible()
    assert page.request.get(f"{page.url}pdf/").body().startswith(b"%PDF")

    office.api.post(runs, date="2024-01-01", outcome="fail")
    follow(page, "live status")
    expect(page.locator("#changes")).to_contain_text("Failure (back-dated)")
    follow(page, "Trends")
    page.get_by_label("From").fill("2024-01-01")
    page.get_by_role("button", name="Show").click()
    page.locator(".columns a.opened").first.click()
    expect(page.get_by_role("link", name="LV-0001")).to_be_visible()
