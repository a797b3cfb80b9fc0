"""Walks the task guides on a fresh demo, in Chromium, and saves their pictures: `make pictures`.

It uses each button by the name that the guides give it, so it fails if one of those changes.
"""

import io
import os
import shutil
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Browser, Page, expect, sync_playwright

from tests.browser.acts import field, fill, follow, send, take_up
from tests.processes.installation import Site

FOLDER = Path(__file__).parents[1] / "docs/pictures"
WIDTH = 1366
MARGIN = 10
WITH_SIDEBAR = ".masthead"
HEADING = "main > :has(h1)"
REPORT = "LARK-0064"  # The demo's next number.


class Demo:
    def __init__(self, site: Site, browser: Browser) -> None:
        self.address = f"http://127.0.0.1:{site.serve('--demo').port}"
        self.password = (site.home / "demo/demo-password").read_text()
        self.browser = browser

    def window(self, name: str, path: str = "/projects/LARK/") -> Page:
        viewport = {"width": WIDTH, "height": 900}
        page = self.browser.new_context(base_url=self.address, viewport=viewport).new_page()
        page.goto(path)
        signing_in = {"User name": name, "Password": self.password}
        send(page, "Sign in", signing_in, succeeds=False)
        return page

    def sign(self, page: Page, values: dict | None = None, button: str = "Sign") -> None:
        send(page, button, (values or {}) | {"Your password": self.password})


def save(page: Page, name: str, first: str, last: str = "") -> None:
    """The page from the top of one element to the foot of another."""
    page.evaluate("() => { for (const image of document.images) image.loading = 'eager' }")
    page.wait_for_function("() => [...document.images].every(image => image.complete)")
    page.evaluate("() => { document.activeElement.blur(); scrollTo(0, 0) }")
    boxes = [page.locator(each).first.bounding_box() for each in (first, last or first)]
    left, top = (max(min(box[axis] for box in boxes) - MARGIN, 0) for axis in "xy")
    right = max(box["x"] + box["width"] for box in boxes) + MARGIN
    if first == WITH_SIDEBAR:
        right = page.evaluate("innerWidth")
    foot = max(box["y"] + box["height"] for box in boxes) + MARGIN
    clip = {"x": left, "y": top, "width": right - left, "height": foot - top}
    picture = Image.open(io.BytesIO(page.screenshot(clip=clip, full_page=True))).convert("RGB")
    picture.quantize(256, Image.Quantize.FASTOCTREE).save(FOLDER / name, optimize=True)


def wait_for_figures(page: Page) -> None:
    expect(page.locator("#figures[data-current=true]")).to_be_visible()


def first_day(demo: Demo) -> None:
    engineer = demo.window("engineer", "/")
    save(engineer, "home.png", WITH_SIDEBAR, ":text-is('Sign out')")
    engineer.goto("/projects/LARK/campaigns/ENGINE/")
    wait_for_figures(engineer)
    save(engineer, "campaign.png", WITH_SIDEBAR, "section:has(img.chart)")

    admin = demo.window("admin", "/")
    follow(admin, "Accounts")
    follow(admin, "New account")
    send(admin, "Create", {"User name": "technician", "First password": demo.password})
    follow(admin, "Home")
    follow(admin, "New project")
    send(admin, "Create", {"Key": "LV", "Name": "Launcher"})
    follow(admin, "Members")
    roles = {
        "Project engineer (engineer)": "Project engineer",
        "S&MA engineer (sma)": "S&MA",
        "Assurance manager (assurance_manager)": "Assurance manager",
        "Project manager (project_manager)": "Project manager",
    }
    for account, role in roles.items():
        follow(admin, "Add a member")
        send(admin, "Save", {"Account": account, role: True})
    admin.reload()
    save(admin, "members.png", WITH_SIDEBAR, "main table")
    follow(admin, "Product tree")
    follow(admin, "Add an item")
    send(admin, "Save", {"Name": "Main valve", "Key": "VALVE"})
    follow(admin, "Units")
    follow(admin, "Add a unit")
    send(admin, "Save", {"Serial number": "SN-1", "Item": "Main valve (VALVE)"})


def file_a_problem(demo: Demo) -> None:
    page = demo.window("engineer")
    follow(page, "File a problem")
    report = {
        "Title": "Methane outlet flange leaks during chill",
        "Item": "Feed and vent lines (LINES)",
        "Description": "A vapour plume appeared at the outlet flange during a fast fill.",
        "Nonconformance or failure": "Failure",
    }
    fill(page, report)
    expect(page.locator("#similar")).to_contain_text("LARK-0048")
    save(page, "filing.png", WITH_SIDEBAR, "main form")
    page.get_by_text("Where and how it was found").click()
    send(page, "Submit", {"Found during": "Test"})
    follow(page, "Attach files")
    field(page, "Files").set_input_files(
        {"name": "fill.csv", "mimeType": "text/csv", "buffer": b"minute,leak\n4,12\n"}
    )
    send(page, "Attach")
    follow(page, "Assign")
    send(page, "Save", {"Assignee": "Project engineer (engineer)"})


def close_a_problem(demo: Demo) -> None:
    engineer, sma = demo.window("engineer"), demo.window("sma")
    take_up(engineer, "analyse", REPORT)
    save(engineer, "next-step.png", HEADING, "#next")
    follow(engineer, "Write the analysis")
    fill(engineer, {"Final defect code": "leakage"})
    analysis = {
        "Analysis": "The seal was cut as it was fitted.",
        "Root cause": "A sharp edge on the groove.",
        "Root cause category": "Design",
        "Effect on the system": "Methane collects in the interstage.",
        "Failure mode": "External leak",
        "Severity": "0.1 to 0.3",
        "Disposition": "Rework or rewrite",
        "Rationale": "The seal can be replaced.",
        "Scope of the fix": "Local: this fault only",
        "Claimed effectiveness": "0.8 to 0.95",
    }
    action = {"Action": "Chamfer the groove.", "Owner": "Project engineer (engineer)"}
    send(engineer, "Save and go on to review", analysis | action | {"Due date": "2099-01-01"})
    send(engineer, "Send to review and sign", {"Your password": demo.password})
    sign_report(demo, sma)
    engineer.reload()
    follow(engineer, "Mark an action done")
    send(engineer, "Save")
    take_up(sma, "verify", REPORT)
    follow(sma, "Verify")
    evidence = {"Evidence": "Fast fill repeated, with no leak.", "Your password": demo.password}
    send(sma, "Sign verification and closure", evidence)
    managers = [demo.window(name) for name in ("assurance_manager", "project_manager")]
    for signer in (engineer, *managers):
        sign_report(demo, signer)
    expect(signer.locator("#state")).to_have_text("Closed")
    save(signer, "signatures.png", "#G")


def sign_report(demo: Demo, page: Page) -> None:
    take_up(page, "sign", REPORT)
    follow(page, "Sign")
    demo.sign(page)


def run_a_campaign(demo: Demo) -> None:
    engineer = demo.window("engineer", "/projects/LV/")
    follow(engineer, "Campaigns")
    follow(engineer, "Set up a campaign")
    inputs = {
        "Name": "Valve qualification",
        "Key": "QUAL",
        "Item": "Main valve (VALVE)",
        "Goal": "90%",
        "Prior": "0.3 to 0.6",
        "Effectiveness": "0.2 to 0.4",
    }
    fill(engineer, inputs)
    expect(engineer.locator("#preview")).to_contain_text("22")
    send(engineer, "Create")
    campaign = engineer.url
    sma = demo.window("sma", campaign)
    follow(sma, "Approve the inputs")
    demo.sign(sma)
    for outcome in ("Pass", "Pass", "Pass", "Pass", "Pass", "Fail"):
        follow(engineer, "Log a run")
        send(engineer, "Log the run", {outcome: True})
        engineer.goto(campaign)
    wait_for_figures(engineer)
    save(engineer, "track.png", HEADING, "section:has(img.chart)")
    follow(engineer, "Record a design change")
    engineer.goto("/projects/LARK/campaigns/FEED/plan/")
    save(engineer, "plan.png", "#tests-needed")


def readiness_review(demo: Demo) -> None:
    sma = demo.window("sma")
    follow(sma, "Status")
    expect(sma.locator("#verdict")).to_contain_text("Not ready")
    save(sma, "status.png", WITH_SIDEBAR, "#glance :text('Dotted')")
    follow(sma, "Milestones")
    follow(sma, "Add a milestone")
    milestone = {"Name": "Tank test readiness review", "Kind": "Test readiness"}
    send(sma, "Save", milestone | {"Date": "2099-01-01"})
    sma.goto("/projects/LARK/problems/LARK-0060/")
    follow(sma, "Mark as a constraint")
    reason = {"Reason": "The test reads this probe."}
    send(sma, "Mark it", reason | {"It must be closed before": milestone["Name"]})
    follow(sma, "Status")
    follow(sma, "Milestones")
    follow(sma, "Stage test readiness review")
    save(sma, "milestone.png", HEADING, "section:has(h2:text('Constraints'))")
    follow(sma, "Status")
    follow(sma, "Issue a report")
    demo.sign(sma, {"Remarks": "For the stage review."}, "Sign and issue")
    expect(sma.get_by_role("link", name="PDF")).to_be_visible()
    follow(sma, "Status")
    follow(sma, "Engine qualification review")
    follow(sma, "Edit")
    send(sma, "Save", {"State": "Passed", "Reason": "The board accepts the open points."})


def main() -> None:
    expect.set_options(timeout=60_000)
    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium-headless-shell")
    with (
        tempfile.TemporaryDirectory() as folder,
        Site(Path(folder)) as site,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=chromium or shutil.which("chromium"))
        demo = Demo(site, browser)
        for guide in (first_day, file_a_problem, close_a_problem, run_a_campaign, readiness_review):
            print(guide.__name__, flush=True)
            guide(demo)


if __name__ == "__main__":
    main()
