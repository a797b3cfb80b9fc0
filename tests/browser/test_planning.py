import re

from playwright.sync_api import expect

from tests.browser.acts import fill, follow

DRAWN = "() => [...document.images].every((each) => each.complete && each.naturalWidth > 0)"


def calculate(page, values):
    fill(page, values)
    page.get_by_role("button", name="Calculate").click()


def test_a_study_follows_the_runs_and_its_data_opens_in_a_calculator(office):
    campaign = office.api.new_campaign("LV", "root", default_severity=0.05)
    page = office.window("root", f"/{campaign}")
    page.get_by_role("navigation", name="Campaign").get_by_role("link", name="Analysis").click()
    follow(page, "Hours and cycles")
    expect(page.get_by_text("These methods need a clock")).to_be_visible()
    for outcome, hours in (("fail", 10), ("fail", 30), ("pass", 60)):
        office.api.post(f"{campaign}runs/", date="2024-01-01", outcome=outcome, hours=hours)
    mtbf = page.locator("#study[data-current=true] #hours-mtbf")
    expect(mtbf).to_contain_text("MTBF 50")
    page.wait_for_function(DRAWN)

    page.goto(f"/{campaign}")
    track = page.locator("#figures[data-current=true]").get_by_role("slider")
    track.hover(position={"x": track.bounding_box()["width"] * 0.38, "y": 100})
    expect(track.get_by_text(re.compile(r"Failure.*LV-0001\s+Step 1, 2024-01-01"))).to_be_visible()
    track.press("End")
    expect(track).to_have_attribute("aria-valuetext", re.compile(r"^Pass.*\sStep 3"))
    page.go_back()

    mtbf.get_by_role("link", name="Open the data in the calculator").click()
    calculate(page, {"Time": "1,000"})
    expect(page.get_by_role("alert")).to_contain_text("comma could mean several things")
    calculate(page, {"Time": "1000", "Target": "150"})
    expect(page.locator("#answer")).to_contain_text("MTBF 500")
    expect(page.locator("#answer")).to_contain_text("Met: the lower limit reaches it")
    page.wait_for_function(DRAWN)
