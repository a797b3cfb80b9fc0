import re

from playwright.sync_api import expect

from tests.browser.acts import field, fill, follow, send, sign, take_up

CAMPAIGN = "/projects/LV/campaigns/QUAL/"


def log_run(page, date, outcome):
    page.goto(CAMPAIGN)
    follow(page, "Log a run")
    send(page, "Log the run", {"Date": date, outcome: True})


def test_a_failure_goes_to_closure_with_four_signers_and_the_figure_follows(office):
    office.staff()
    engineer, sma = office.window("engineer", "/projects/LV/"), office.window("sma")
    follow(engineer, "Set up a campaign")
    inputs = {"Prior": "0.5", "Goal": "80%", "Effectiveness": "0.5"}
    inputs |= {"Judgement: the ledger and its judged inputs": True}
    send(engineer, "Create", {"Name": "Qualification", "Key": "QUAL"} | inputs)

    # This window is never reloaded: it has to refresh itself.
    watcher = office.window("root", CAMPAIGN)

    def figure_is(text, value):
        answer = office.api.current_figure(CAMPAIGN.removeprefix("/"))
        assert abs(answer["reliability"] - value) < 1e-12
        expect(watcher.locator("#figures[data-current=true] #reliability")).to_have_text(text)

    figure_is("50.00%", 1 / 2)
    log_run(engineer, "2024-01-01", "Pass")
    figure_is("66.67%", 2 / 3)
    log_run(engineer, "2024-01-02", "Pass")
    figure_is("80.00%", 4 / 5)
    expect(watcher.get_by_text("Met on judgement")).to_be_visible()
    log_run(engineer, "2024-01-03", "Fail")
    figure_is("0.00%", 0)
    expect(watcher.get_by_text("has no signed assessment yet")).to_be_visible()

    take_up(engineer, "analyse")
    follow(engineer, "Write the analysis")
    fill(engineer, {"Final defect code": "leakage"})
    expect(field(engineer, "Final defect code")).to_have_value(re.compile("881"))
    analysis = {
        "Analysis": "The seal was cut.",
        "Root cause": "A sharp edge on the bore.",
        "Root cause category": "Design",
        "Effect on the system": "Loss of pressure.",
        "Failure mode": "External leak",
        "Severity": "0.5",
        "Disposition": "Rework or rewrite",
        "Rationale": "The seal can be replaced.",
        "Scope of the fix": "Local: this fault only",
        "Claimed effectiveness": "80%",
    }
    send(engineer, "Save", analysis)
    figure_is("0.00%", 0)
    follow(engineer, "Add what is missing")
    task = {"Action": "Chamfer the bore.", "Owner": "engineer", "Due date": "2024-02-01"}
    send(engineer, "Save", task)
    follow(engineer, "Send to review")
    send(engineer, "Send without signing")
    follow(engineer, "Sign")
    sign(engineer)
    figure_is("0.00%", 0)
    take_up(sma, "sign")
    follow(sma, "Sign")
    sign(sma)
    figure_is("40.00%", 2 / 5)
    expect(sma.locator("#cost")).to_contain_text("Without this fault 80.00%")

    engineer.reload()
    follow(engineer, "Mark an action done")
    send(engineer, "Save", {"Done date": "2024-01-04"})
    figure_is("40.00%", 2 / 5)
    take_up(sma, "verify")
    follow(sma, "Verify")
    sign(sma, {"Date verified": "2024-01-05", "Evidence": "Leak test witnessed."})
    figure_is("72.00%", 18 / 25)

    managers = [office.window(name) for name in ("assurance_manager", "project_manager")]
    for signer in (engineer, sma, *managers):
        take_up(signer, "sign")
        expect(signer.locator("#state")).to_have_text("Approval")
        follow(signer, "Sign")
        sign(signer)
        figure_is("72.00%", 18 / 25)
    expect(signer.locator("#state")).to_have_text("Closed")
    expect(signer.locator("#G tbody tr")).to_have_count(7)

    log_run(engineer, "2024-01-06", "Pass")
    figure_is("83.72%", 36 / 43)
    expect(watcher.locator("#steps tbody tr")).to_have_count(6)
    watcher.wait_for_function("() => document.querySelector('img.chart').naturalWidth > 0")

    follow(signer, "Reopen")
    signer.get_by_label("Action: keeps the review").check()
    fill(signer, {"Reason": "The retest was at the wrong pressure."})
    send(signer, "Reopen")
    figure_is("44.44%", 4 / 9)
    expect(signer.locator("#G .superseded")).to_have_count(5)

    office.server.kill()
    expect(watcher.get_by_text("lost touch with the server")).to_be_visible()
