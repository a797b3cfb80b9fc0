from urllib.parse import parse_qs

from playwright.sync_api import expect

from tests.browser import keys
from tests.browser.acts import fill, follow, send
from tests.processes.installation import PASSWORD

CAMPAIGN = "/projects/LV/campaigns/QUAL/"
ANALYSIS = {
    "Root cause category": "Design",
    "Analysis": "The seal was cut.",
    "Root cause": "A sharp edge on the bore.",
    "Final defect code": "881",
    "Effect on the system": "Loss of pressure.",
    "Failure mode": "External leak",
    "Severity": "0.5",
    "Disposition": "Rework",
    "Rationale": "The seal can be replaced.",
    "Action": "Chamfer the bore.",
    "Owner": "engineer",
    "Due date": "02012024",
    "Scope of the fix": "Local",
}


def log_run(page, date, outcome):
    page.goto(CAMPAIGN)
    follow(page, "Log a run")
    send(page, "Log the run", {"Date": date, outcome: True})


def forms_sent_by(*pages):
    """A list that grows by the fields of each form that is posted."""
    sent = []

    def note(request):
        if request.method == "POST" and request.is_navigation_request():
            sent.append(parse_qs(request.post_data))

    for page in pages:
        page.wait_for_load_state()
        page.on("request", note)
    return sent


def close_a_failure_by_keyboard(engineer, sma, managers, figure_is):
    signature = {"Your password": PASSWORD}
    keys.go_to(engineer, "QUAL")
    keys.use(engineer, "Log a run")
    keys.tab_to(engineer, "Pass")
    engineer.keyboard.press("ArrowDown")
    keys.submit(engineer, "Log the run", {"Date": "01032024"})
    figure_is("0.00%", 0)

    keys.go_to(engineer, "LV-1")
    keys.use(engineer, "Grade the fix’s effectiveness")
    keys.tab_to(engineer, "proven: 0.8")
    engineer.keyboard.press("Space")
    keys.submit(engineer, "Use the result", {"Rationale": "It cured the same leak before."})

    keys.take_first_in_inbox(engineer, "Analyse")
    keys.submit(engineer, "Save and go on to review", ANALYSIS)
    expect(engineer.locator("#C")).to_contain_text("881")
    keys.submit(engineer, "Send to review and sign", signature)
    figure_is("0.00%", 0)
    keys.take_first_in_inbox(sma, "Sign")
    keys.submit(sma, "Sign", signature)
    figure_is("40.00%", 2 / 5)
    expect(sma.locator("#cost")).to_contain_text("Without this fault 80.00%")

    keys.take_first_in_inbox(engineer, "Mark an action done")
    keys.submit(engineer, "Save", {"Done date": "01042024"})
    figure_is("40.00%", 2 / 5)
    keys.take_first_in_inbox(sma, "Verify")
    evidence = {"Date verified": "01052024", "Evidence": "Leak test witnessed."}
    keys.submit(sma, "Sign verification and closure", evidence | signature)
    for signer in (engineer, *managers):
        figure_is("72.00%", 18 / 25)
        keys.take_first_in_inbox(signer, "Sign")
        keys.submit(signer, "Sign", signature)
    figure_is("72.00%", 18 / 25)


def test_a_failure_is_closed_by_keyboard_in_ten_forms_and_the_figure_follows(office):
    office.staff()
    factor = {
        "subject": "fix_effectiveness",
        "name": "Evidence",
        "weight": 1,
        "grades": "proven: 0.8\nnew: 0.5",
    }
    office.api.post("projects/LV/factors/", **factor)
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

    managers = [office.window(name) for name in ("assurance_manager", "project_manager")]
    sent = forms_sent_by(engineer, sma, *managers)
    close_a_failure_by_keyboard(engineer, sma, managers, figure_is)
    assert len(sent) == 10
    assert [bool(form.get("password")) for form in sent].count(True) == 6
    signer = managers[-1]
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
