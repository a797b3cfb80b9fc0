"""A failure with two root causes, from the test stand to a check that reopens it."""

import pytest
from playwright.sync_api import expect

from tests.browser.acts import fill, follow, send, sign, take_up
from tests.praca.printing.reading import Printed

PROJECT = "/projects/LV/"
CAMPAIGN, REPORT = f"{PROJECT}campaigns/QUAL/", f"{PROJECT}problems/LV-0001/"
ANALYSIS = {
    "Root cause category": "Design",
    "Analysis": "The bearing took the rotor’s thrust.",
    "Root cause": "Two causes: see the tree.",
    "Final defect code": "881",
    "Effect on the system": "Loss of the pump.",
    "Failure mode": "Bearing overload",
    "Severity": "0.5",
    "Disposition": "Rework or rewrite",
    "Rationale": "It can be rebuilt.",
    "Scope of the fix": "Local: this fault only",
    "Claimed effectiveness": "0.8",
}


def log_run(page, date, outcome):
    page.goto(CAMPAIGN)
    follow(page, "Log a run")
    send(page, "Log the run", {"Date": date, outcome: True})


def open_editor(page):
    page.goto(REPORT)
    follow(page, "Build the cause tree")
    expect(page.locator("#new-cause")).to_be_focused()


def press(page, *keys):
    """A text of several words is typed. Nothing waits for the server."""
    for key in keys:
        page.keyboard.type(key) if " " in key else page.keyboard.press(key)


def causes_are(page, *texts):
    expect(page.locator("#editor .cause")).to_have_text(list(texts))
    expect(page.locator("#editor")).to_have_attribute("aria-busy", "false")


def submit(page, button, values):
    fill(page, values)
    with page.expect_navigation():
        page.get_by_role("button", name=button, exact=True).click()


def hold_meeting(sma, date, finding, action=None):
    sma.goto(REPORT)
    follow(sma, "Convene a failure review")
    send(sma, "Convene", {"Date": date, "engineer: Project engineer": True})
    follow(sma, "Record the finding")
    send(sma, "Save", {"Finding": finding})
    if action:
        follow(sma, "Raise an action")
        send(sma, "Raise the action", action)
    pack = Printed(sma.request.get(f"{sma.url.partition('#')[0]}pack.pdf").body())
    follow(sma, "Edit the meeting and its minutes")
    send(sma, "Save", {"Minutes": "The board met."})
    follow(sma, "Sign the minutes")
    sign(sma)
    return pack


def build_tree(engineer):
    open_editor(engineer)
    press(engineer, "Bearing overloaded", "Enter", "Tab", "Piston out of travel", "Enter")
    press(engineer, "Tab", "Clearance set warm", "Enter", "Shift+Tab", "Review missed it", "Enter")
    press(engineer, "Shift+Tab", "Coolant starved", "Enter", "Escape")
    causes_are(
        engineer,
        "1 Bearing overloaded",
        "1.1 Piston out of travel",
        "1.1.1 Clearance set warm",
        "1.2 Review missed it",
        "2 Coolant starved",
    )
    press(engineer, "x", "ArrowUp", "r", "ArrowUp", "r", "ArrowUp", "ArrowUp", "g")
    expect(engineer.locator("#drawing")).to_contain_text("AND")
    expect(engineer.locator("#editor li.root")).to_have_count(2)
    expect(engineer.locator("#editor li.ruled_out")).to_contain_text("Coolant starved")


def answer_root_causes(engineer):
    engineer.goto(f"{REPORT}causes/")
    for cause, category, action in (
        ("1.1.1 Clearance set warm", "Design", "Open the clearance."),
        ("1.2 Review missed it", "Procedure or human", "Add it to the checklist."),
    ):
        follow(engineer, cause)
        submit(engineer, "Save", {"Category": category, "Evidence": "See the stack-up."})
        follow(engineer, "Add its corrective action")
        submit(engineer, "Save", {"Action": action, "Owner": "engineer", "Due date": "2024-01-10"})
    expect(engineer.get_by_text("Before review")).to_have_count(0)


def test_two_root_causes_two_boards_a_slip_and_a_check_that_fails(office):
    office.staff()
    inputs = {"name": "Qualification", "prior": 0.5, "goal": 0.8, "effectiveness": 0.5}
    office.clerk.engineer.post("projects/LV/campaigns/", key="QUAL", **inputs)
    engineer, sma = office.window("engineer"), office.window("sma")
    watcher = office.window("root", CAMPAIGN)

    def figure_is(value):
        """The fractions follow by hand from Bayes' rule, as in test_closed_loop.py."""
        answer = office.api.current_figure(CAMPAIGN.removeprefix("/"))
        assert answer["reliability"] == pytest.approx(value, abs=1e-12)
        shown = watcher.locator("#figures[data-current=true] #reliability")
        expect(shown).to_have_text(f"{value:.2%}")

    for date in ("2024-01-01", "2024-01-02"):
        log_run(engineer, date, "Pass")
    figure_is(4 / 5)
    log_run(engineer, "2024-01-03", "Fail")
    figure_is(0)

    build_tree(engineer)
    teardown = {"Action": "Tear the pump down.", "Owner": "engineer", "Due date": "2024-01-05"}
    assert "Clearance set warm" in hold_meeting(sma, "2024-01-04", "Tear it down.", teardown)
    answer_root_causes(engineer)
    pack = hold_meeting(sma, "2024-01-06", "Both root causes are accepted.")
    assert pack.lacks("Tear the pump down.", "Tear it down.", "Open the clearance.") == []
    figure_is(0)

    engineer.goto(f"{REPORT}edit-analysis/")
    engineer.get_by_label("Show every field").check()
    send(engineer, "Save", ANALYSIS)
    follow(engineer, "Plan an effectiveness check")
    plan = {"What will show that the fix held": "A cool bearing.", "Passes after closure": "1"}
    send(engineer, "Plan the check", plan)
    follow(engineer, "Send to review")
    send(engineer, "Send to review and sign", {"Your password": office.password})
    take_up(sma, "sign")
    follow(sma, "Sign")
    expect(sma.locator("#causes")).to_contain_text("Review missed it")
    sign(sma)
    figure_is(2 / 5)

    engineer.goto(f"{PROJECT}actions/")
    row = engineer.locator("tr", has_text="Open the clearance.")
    row.get_by_role("link", name="Reschedule").click()
    send(engineer, "Reschedule", {"Due date": "2024-01-17", "Reason": "The ring is late."})
    expect(row).to_contain_text("+7 d")
    for _ in range(3):
        follow(engineer, "Mark done")
        send(engineer, "Save", {"Done date": "2024-01-16"})
    expect(engineer.get_by_text("No action matches")).to_be_visible()
    figure_is(2 / 5)

    take_up(sma, "verify")
    expect(sma.locator("#actions")).to_contain_text("Slipped 7 days")
    expect(sma.locator("#G .superseded")).to_have_count(0)
    follow(sma, "Verify")
    verified = {"Date verified": "2024-01-18", "Evidence": "Retested."}
    send(sma, "Sign verification and closure", verified | {"Your password": office.password})
    for signer in (engineer, *map(office.window, ("assurance_manager", "project_manager"))):
        figure_is(18 / 25)
        signer.wait_for_load_state()
        signer.goto(f"{REPORT}sign/")
        sign(signer)
    expect(signer.locator("#state")).to_have_text("Closed")
    expect(signer.locator("#checks")).to_contain_text("0 so far")

    log_run(engineer, "2024-01-20", "Pass")
    figure_is(36 / 43)
    sma.goto(f"{PROJECT}status/")
    expect(sma.get_by_text("overdue effectiveness check").first).to_be_visible()
    engineer.goto(REPORT)
    follow(engineer, "Add an addendum")
    file = {"name": "bearing.csv", "mimeType": "text/csv", "buffer": b"rise,29"}
    engineer.get_by_label("Files").set_input_files(file)
    send(engineer, "Attach")
    expect(engineer.locator("#attachments")).to_contain_text("added later, not signed")
    figure_is(36 / 43)

    sma.goto("/")
    follow(sma, "Check")
    sma.get_by_label("Did not hold").check()
    sign(sma, {"Evidence": "It ran hot again."})
    expect(sma.locator("#state")).to_have_text("Analysis")
    figure_is(4 / 9)
    sma.goto(f"{PROJECT}fixes/")
    expect(sma.locator("main")).to_contain_text("0 of 1")
    assert office.site.attempt("verify").returncode == 0


def test_the_editor_takes_an_outline_moves_causes_and_loses_nothing(office):
    office.staff()
    filed = {"title": "Leak", "description": "It leaked.", "date_identified": "2024-01-01"}
    office.clerk.engineer.post("projects/LV/problems/", **filed)
    page = office.window("engineer")
    page.wait_for_url("/")
    open_editor(page)
    page.keyboard.insert_text("Seal cut\n  Sharp edge\nWrong seal")
    press(page, "Enter", "Escape")
    causes_are(page, "1 Seal cut", "1.1 Sharp edge", "2 Wrong seal")
    press(page, "Shift+ArrowRight", "Shift+ArrowUp")
    causes_are(page, "1 Seal cut", "1.1 Wrong seal", "1.2 Sharp edge")

    press(page, "w")
    page.keyboard.insert_text("x" * 301)
    press(page, "Enter")
    expect(page.locator("#unsaved")).to_contain_text("at most 300")
    expect(page.locator("#unsaved")).to_contain_text("Not added: " + "x" * 301)
    press(page, "Bins mixed", "Enter")
    causes_are(page, "1 Seal cut", "1.1 Wrong seal", "1.1.1 Bins mixed", "1.2 Sharp edge")

    office.server.kill()
    press(page, "No label", "Enter", "Same colour", "Enter")
    for typed in ("No label", "Same colour"):
        expect(page.locator("#unsaved")).to_contain_text(f"Not added: {typed}")
