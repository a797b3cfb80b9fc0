"""From an alert, through a hold, a swap and a retrofit, to a ready vehicle and a signed package."""

import hashlib
import zipfile

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.acts import follow, send, sign

LV, DAY = "projects/LV/", "2024-01-01"


def build_vehicle(api):
    """V-1 holds engine E-1, which holds pump P-1. P-2 is a spare from another lot."""
    api.post(f"{LV}items/", key="ENGINE", name="Engine")
    api.post(f"{LV}items/", key="PUMP", name="Pump", parent="ENGINE", part_number="PMP-100")
    vehicle = api.post(f"{LV}units/", item="LV", serial="V-1")
    api.post(f"{LV}units/", item="ENGINE", serial="E-1")
    api.post(f"{LV}units/", item="PUMP", serial="P-1", lot="L7")
    api.post(f"{LV}units/", item="PUMP", serial="P-2", lot="M30")
    for unit, parent in (("P-1", "E-1"), ("E-1", "V-1")):
        api.post(f"{LV}installations/", unit=unit, parent=parent, date=DAY)
    inputs = {"prior": 0.95, "goal": 0.9, "effectiveness": 0.5}
    api.post(f"{LV}campaigns/", key="QUAL", name="Qualification", **inputs)
    api.log_run(f"{LV}campaigns/QUAL/")
    return f"/{LV}units/{vehicle['id']}/overview/"


def check_with_axe(page):
    found = Axe().run(page).response["violations"]
    assert {each["id"]: each["nodes"][0]["html"] for each in found} == {}, page.url


def press(page, button):
    with page.expect_navigation():
        page.get_by_role("button", name=button, exact=True).click()


def verdict_of(page, vehicle):
    page.goto(vehicle)
    follow(page, "Is it ready?")
    return page.locator("#verdict")


def test_an_alert_is_worked_through_to_a_signed_package(office):
    office.staff()
    api = office.clerk.engineer
    vehicle = build_vehicle(api)
    engineer, sma = (office.window(name, f"/{LV}alerts/") for name in ("engineer", "sma"))

    follow(engineer, "Enter an alert")
    alert = {"Number": "A-17", "Title": "Cracked impellers", "Part numbers": "PMP-100"}
    send(engineer, "Match it", alert | {"Lots": "L7"})
    expect(engineer.locator("main")).to_contain_text("LV/V-1 › ENGINE/E-1")
    check_with_axe(engineer)

    sma.goto(engineer.url)
    follow(sma, "Respond")
    sign(sma, {"Impact": True, "For impact: put the units and lots on hold": True})
    expect(verdict_of(sma, vehicle)).to_contain_text("1 article on hold")
    expect(sma.locator("#blockers")).to_contain_text("LV/V-1 › ENGINE/E-1 › PUMP/P-1")

    engineer.goto(vehicle)
    fold, pump = engineer.get_by_label("Parts of"), engineer.get_by_role("link", name="P-1")
    for shown in (1, 0, 1):
        fold.click()
        expect(pump).to_have_count(shown)
    engineer.locator("#as-built tr", has=pump).locator("summary").click()
    check_with_axe(engineer)
    engineer.get_by_role("link", name="Swap").click()
    send(engineer, "Swap", {"Unit": "PUMP/P-2", "Reason": "It is of the lot in alert A-17."})
    # Until it is called a nonconformance, the problem may be one of every pump's design.
    expect(verdict_of(sma, vehicle)).to_contain_text("Not ready")
    report = f"{LV}problems/LV-0001/"
    seen = api.send("GET", report).headers["ETag"]
    assert api.send("PATCH", report, {"kind": "nonconformance"}, If_Match=seen).status == 200

    engineer.goto(f"/{report}articles/")
    check_with_axe(engineer)
    press(engineer, "Disposition")
    send(engineer, "Propose", {"Retrofit": True, "Rationale": "Fit the new impeller."})
    sign(engineer)
    sma.goto(engineer.url)
    follow(sma, "Sign")
    sign(sma)
    engineer.goto(f"/{report}articles/")
    press(engineer, "Record the work")
    send(engineer, "Save", {"What was done": "Fitted the new impeller."})
    sma.goto(f"/{report}articles/")
    press(sma, "Lift the hold")
    sign(sma, {"Reason": "The retrofit is done."})
    (line,) = api.every(f"{report}articles/")
    assert (line["state"], line["disposition"], line["hold"]) == ("done", "retrofit", False)
    expect(verdict_of(sma, vehicle)).to_contain_text("✓ Ready")

    engineer.goto(vehicle)
    follow(engineer, "Data packages")
    follow(engineer, "Build a package")
    press(engineer, "Build it")
    sma.goto(engineer.url)
    sma.get_by_role("link", name="Sign", exact=True).click()
    check_with_axe(sma)
    sign(sma)
    expect(sma.locator("h1")).to_contain_text("Signed")
    with sma.expect_download() as download:
        sma.get_by_role("link", name="Download").click()
    with zipfile.ZipFile(download.value.path()) as package:
        assert {"index.pdf", "certificate.pdf"} <= set(package.namelist())
        checksums = hashlib.sha256(package.read("SHA256SUMS")).hexdigest()
        assert checksums in package.read("signature.json").decode()
