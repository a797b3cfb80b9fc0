"""The longer paths through the workflow, from where the API has prepared a report."""

from playwright.sync_api import expect

from tests.browser.acts import fill, follow, send, sign, take_up
from tests.processes.installation import PASSWORD

REPORT = "/projects/LV/problems/LV-0001/"


def test_a_waiver_goes_through_the_board(office):
    office.staff()
    office.api.post("projects/LV/units/", serial="007")
    office.clerk.to_review(office.clerk.analysed(disposition="waiver", unit="007"))
    engineer, sma = office.window("engineer", REPORT), office.window("sma")
    follow(engineer, "Write a waiver")
    expect(engineer.get_by_label("LV/007")).to_be_checked()
    send(engineer, "Save", {"Requirement": "REQ-7: no leak", "Valid until": "2999-01-01"})
    expect(engineer.locator("#next")).to_contain_text("passed review and the board")
    for signer in (engineer, sma):
        take_up(signer, "sign")
        follow(signer, "Sign")
        sign(signer)
    expect(sma.locator("#state")).to_have_text("Review")

    follow(sma, "Go to the board")
    follow(sma, "Convene the board")
    members = ("engineer: Project engineer", "project_manager: Project manager")
    send(sma, "Convene", dict.fromkeys(members, True))
    manager = office.window("project_manager")
    for member, vote in (
        (manager, {"Against": True, "Comment": "No fatigue data."}),
        (sma, {"For": True}),
    ):
        take_up(member, "vote")
        follow(member, "Vote")
        send(member, "Vote", vote)
    approval = "Approved: the disposition stands"
    follow(sma, "Sign the decision")
    expect(sma.get_by_label(approval)).to_have_count(0)
    take_up(engineer, "vote")
    follow(engineer, "Vote")
    send(engineer, "Vote", {"For": True})
    rejection = {"Rejected: the report returns to analysis": True, "Rationale": "One unit only."}
    sign(sma, rejection, succeeds=False)
    expect(sma.locator("#conflict")).to_contain_text("Vote of engineer")
    sign(sma, {approval: True})
    expect(sma.locator("#state")).to_have_text("Action")
    expect(sma.locator("#D")).to_contain_text("No fatigue data.")

    follow(sma, "Board meeting 1")
    follow(sma, "Edit the meeting and its minutes")
    send(sma, "Save", {"Minutes": "The leak rate was discussed."})
    follow(sma, "Sign the minutes")
    sign(sma)

    office.clerk.finish_actions("LV-0001")
    sma.goto(REPORT)
    expect(sma.locator("#next")).to_contain_text("LV-W001 is neither approved nor withdrawn")
    for signer in (sma, manager):
        take_up(signer, "waiver", "LV-W001")
        follow(signer, "Sign")
        sign(signer)
    expect(manager.locator("#state")).to_have_text("Approved")
    take_up(sma, "verify")
    follow(sma, "Verify")
    evidence = {"Evidence": "Waiver LV-W001 is approved.", "Your password": PASSWORD}
    send(sma, "Sign verification only", evidence)
    expect(sma.locator("#state")).to_have_text("Approval")


def test_a_rejection_is_answered_and_a_dissent_holds_up_closure(office):
    office.staff()
    office.clerk.to_review(office.clerk.analysed())
    engineer, sma = office.window("engineer", REPORT), office.window("sma", REPORT)
    follow(engineer, "Sign")
    sign(engineer)
    follow(sma, "Reject")
    send(sma, "Reject", {"Reason": "The cause is a guess."})

    engineer.goto("/notices/")
    engineer.get_by_text("The cause is a guess.").wait_for()
    engineer.goto(REPORT)
    expect(engineer.locator("#G .superseded")).to_have_count(1)
    follow(engineer, "Edit analysis")
    rating = {"Risk: impact": "2 Significant", "Risk: understanding": "1 Cause known and fixed"}
    send(engineer, "Save", {"Root cause": "A burr, seen by borescope."} | rating)
    expect(engineer.locator("header.page")).to_contain_text("Red flag")
    follow(engineer, "Record a dissent")
    send(engineer, "Record the dissent", {"Dissent": "Other bores may have it too."})

    office.clerk.to_approval("LV-0001")
    sma.goto(REPORT)
    expect(sma.locator("#next")).to_contain_text("The dissent of engineer is not answered")
    follow(sma, "Answer the dissent")
    send(sma, "Answer", {"Answer": "All were inspected."})
    follow(sma, "Sign")
    expect(sma.locator("#dissents")).to_contain_text("All were inspected.")
    sign(sma)
    expect(sma.locator("#next")).to_contain_text("Project engineer, Project manager")


def test_sma_is_asked_about_a_recurrence_and_the_old_fix_is_flagged(office):
    office.staff()
    office.clerk.to_approval(office.clerk.analysed())
    engineer = office.window("engineer", "/projects/LV/problems/new/")
    found = {"Title": "Valve leaking again", "Description": "It leaks at the seal."}
    fill(engineer, found | {"Nonconformance or failure": "Failure"})
    expect(engineer.get_by_role("link", name="LV-0001").first).to_be_visible()
    send(engineer, "Submit")
    follow(engineer, "Write the analysis")
    send(engineer, "Save", {"Failure mode": "external leak"})

    sma = office.window("sma")
    take_up(sma, "question", "LV-0002")
    follow(sma, "Compare and answer")
    expect(sma.get_by_text("Chamfer the bore.")).to_be_visible()
    send(sma, "Answer", {"Yes: that fix did not hold": True})
    expect(sma.get_by_text("Is this a recurrence?")).to_have_count(0)
    sma.locator("#links").get_by_role("link", name="LV-0001", exact=True).click()
    expect(sma.get_by_text("This fix did not hold")).to_be_visible()
