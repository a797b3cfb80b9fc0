import re

from playwright.sync_api import expect

from tests.browser.acts import field, fill, follow, send
from tests.processes.installation import PASSWORD


def test_an_administrator_sets_up_a_project_and_an_engineer_files_a_report(office):
    root = office.window("root")
    follow(root, "Accounts")
    follow(root, "New account")
    send(root, "Create", {"User name": "tester", "First password": PASSWORD})
    follow(root, "Home")
    follow(root, "New project")
    send(root, "Create", {"Key": "SAT", "Name": "Satellite"})
    follow(root, "Add a member")
    send(root, "Save", {"Account": "tester", "Project engineer": True})
    follow(root, "Product tree")
    follow(root, "Add an item")
    send(root, "Save", {"Name": "Reaction wheel", "Key": "RW"})
    wheel, fold = root.get_by_role("row", name="RW"), root.get_by_label("Parts of Satellite")
    fold.click()
    expect(wheel).to_be_hidden()
    fold.press("ArrowRight")
    wheel.get_by_label("Actions for RW").click()
    expect(wheel.get_by_role("link", name="Add a part")).to_be_visible()
    follow(root, "Units")
    follow(root, "Add a unit")
    send(root, "Save", {"Item": "Reaction wheel (RW)", "Serial number": "007"})

    tester = office.window("tester")
    follow(tester, "File a problem")
    send(tester, "Save as a draft", {"Title": "Wheel <b>stalls</b>"})
    tester.get_by_role("button", name="Submit").click()
    expect(tester.get_by_role("alert")).to_contain_text("Description: This field is required")
    send(tester, "Submit", {"Item": "Reaction wheel (RW)", "Description": "At 20 rpm."})
    expect(tester.get_by_role("heading", level=1)).to_have_text("Wheel <b>stalls</b>")
    expect(tester.locator(".over")).to_contain_text("SAT-0001")


def test_a_picker_keeps_only_what_was_chosen_and_enter_sends_nothing(office):
    office.staff()
    filing = {"title": "Leak", "description": "Seen.", "date_identified": "2024-01-01"}
    office.api.post("projects/LV/problems/", **filing)
    page = office.window("engineer", "/projects/LV/problems/LV-0001/edit-analysis/")
    initial, final = field(page, "Initial defect code"), field(page, "Final defect code")
    initial.press_sequentially("leak test")
    expect(page.get_by_role("option", name="128")).to_be_visible()
    initial.press("Enter")
    expect(initial).to_have_value(re.compile("^128 "))
    final.fill("leaka")
    send(page, "Save", {"Failure mode": "Typed after Enter"}, succeeds=False)
    expect(page.get_by_role("alert")).to_contain_text("“leaka” is not a whole name")
    expect(final).to_have_value("leaka")
    final.clear()
    send(page, "Save")
    saved = office.api.get("projects/LV/problems/LV-0001/")
    assert (saved["initial_code"], saved["final_code"]) == ("128", None)
    assert saved["failure_mode"] == "Typed after Enter"


def test_two_editors_lose_nothing_and_a_double_click_logs_one_run(office):
    office.staff()
    filing = {"title": "Leak", "description": "Seen.", "date_identified": "2024-01-01"}
    office.api.post("projects/LV/problems/", **filing)
    edit = "/projects/LV/problems/LV-0001/edit-filing/"
    first, second = office.window("engineer", edit), office.window("root", edit)
    send(first, "Save", {"Title": "First title", "Location": "Bay 1"})
    fill(second, {"Title": "Second title", "Description": "Seen twice."})
    second.get_by_role("button", name="Save").click()
    expect(second.locator("#conflict")).to_contain_text("First title")
    expect(field(second, "Location")).to_have_value("Bay 1")
    send(second, "Save")
    saved = office.api.get("projects/LV/problems/LV-0001/")
    assert [saved[name] for name in ("title", "location", "description")] == [
        "Second title",
        "Bay 1",
        "Seen twice.",
    ]

    inputs = {"prior": 0.5, "goal": 0.9, "effectiveness": 0.5}
    office.api.post("projects/LV/campaigns/", key="QUAL", name="Qualification", **inputs)
    first.goto("/projects/LV/campaigns/QUAL/runs/new/")
    fill(first, {"Pass": True})
    first.get_by_role("button", name="Log the run").dblclick()
    expect(first.locator("#figures")).to_be_visible()
    assert office.api.get("projects/LV/campaigns/QUAL/runs/")["count"] == 1
