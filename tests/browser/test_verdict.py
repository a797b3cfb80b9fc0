from playwright.sync_api import expect

from tests.browser.acts import fill, follow, send, sign

CAMPAIGN = "/projects/LV/campaigns/QUAL/"


def test_hopeful_inputs_are_shown_up_approved_and_then_contradicted(office):
    office.staff(approve_inputs=True)
    engineer, sma = office.window("engineer", "/projects/LV/"), office.window("sma")
    follow(engineer, "Set up a campaign")
    inputs = {"Goal": "95%", "Prior": "0.9", "Effectiveness": "0.9"}
    fill(engineer, inputs | {"Judgement: the ledger and its judged inputs": True})
    line = "These inputs let 1 pass meet the goal; the record alone would need 45."
    expect(engineer.locator("#preview")).to_have_text(line)
    send(engineer, "Create", {"Name": "Qualification", "Key": "QUAL"})

    def log_run(outcome):
        engineer.goto(f"{CAMPAIGN}runs/new/")
        send(engineer, "Log the run", {outcome: True})
        engineer.goto(CAMPAIGN)

    log_run("Pass")
    goal = engineer.locator("#figures[data-current=true] #goal")
    expect(goal).to_contain_text("Awaits approval")
    sma.reload()
    follow(sma, "Approve")
    expect(sma.get_by_text(line)).to_be_visible()
    sign(sma)
    expect(goal).to_contain_text("Met on judgement")
    expect(goal).to_contain_text("The record alone supports 10.00%")

    log_run("Pass")
    log_run("Fail")
    expect(goal).to_contain_text("Inputs contradicted")
    expect(engineer.locator("#contradiction")).to_contain_text("LV-0001")
    follow(engineer, "Record a design change")
    send(engineer, "Record it", {"Share that is new": "30%", "Description": "A new injector."})
    expect(engineer.locator("#design-changes")).to_contain_text("30%")
