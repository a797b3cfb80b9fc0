"""A team takes up the major and minor template, and its customer approves a use as is."""

from playwright.sync_api import expect

from tests.browser.acts import fill, follow, send, sign, take_up
from tests.processes.installation import PASSWORD

PROJECT = "/projects/LV/"
REPORT = f"{PROJECT}problems/LV-NCR-0001/"
PHONE = {"viewport": {"width": 390, "height": 844}}
ANALYSIS = {
    "Nonconformance or failure": "Nonconformance",
    "Root cause category": "Manufacturing",
    "Analysis": "Our paint shop overran.",
    "Root cause": "A third coat.",
    "Final defect code": "295",
    "Effect on the system": "It uses 14 g of margin.",
    "Disposition": "Use as is",
    "Rationale": "The margin is 100 g.",
    "No action": True,
    "Reason for no action": "Only one is built.",
}


def take_up_template(office):
    office.staff()
    root = office.window("root", f"{PROJECT}procedure/")
    follow(root, "Templates")
    follow(root, "Preview Major and minor, after ECSS-Q-ST-10-09")
    expect(root.locator("#changes")).to_contain_text("Report class added: Major")
    send(root, "Apply", {"Reason": "The contract asks for it."})


def file_report(engineer, title, of_class):
    engineer.goto(f"{PROJECT}problems/new/")
    fill(engineer, {"Title": title, "Description": "Seen at inspection."})
    engineer.get_by_role("radio", name=of_class).check()


def test_the_customer_approves_a_major_use_as_is(office):
    take_up_template(office)
    office.api.post("users/", username="customer", password=PASSWORD)
    office.api.post("projects/LV/members/", user="customer", roles=["guest"])
    engineer, sma = office.window("engineer"), office.window("sma")
    file_report(engineer, "Baffle is heavy", "Major")
    for group in engineer.locator("details.group summary").all():
        group.click()
    send(engineer, "Submit", {"Found during": "Inspection", "Requirement not met": "600 g at most"})

    sma.goto(REPORT)
    expect(sma.locator("#deadlines")).to_contain_text("Customer notified by")
    follow(sma, "Notify the customer")
    send(sma, "Notify", {"The customer’s guest": "customer"})
    expect(sma.locator("#deadlines")).to_contain_text("Shared with customer")

    follow(engineer, "Write the analysis")
    send(engineer, "Save and go on to review", ANALYSIS)
    send(engineer, "Send to review and sign", {"Your password": PASSWORD})
    expect(engineer.locator("#state")).to_have_text("NRB review")
    sma.goto(f"{PROJECT}board/convene/")
    sma.get_by_role("checkbox", name="LV-NCR-0001").check()
    send(sma, "Convene", {"engineer: Project engineer": True})
    for page in (engineer, sma):
        page.goto(f"{REPORT}vote/")
        send(page, "Vote", {"For": True})
    follow(sma, "Sign the board’s decision")
    sign(sma, {"Approved: the disposition stands": True, "Rationale": "There is margin."})
    follow(sma, "Sign")
    sign(sma)
    expect(sma.locator("#next")).to_contain_text("waits for the customer’s approval")
    take_up(sma, "customer", "LV-NCR-0001")
    follow(sma, "Ask their guest")
    send(sma, "Ask", {"The customer’s guest": "customer"})

    customer = office.window("customer", **PHONE)
    follow(customer, "LV-NCR-0001: The disposition")
    expect(customer.locator("#terms")).to_contain_text("The margin is 100 g.")
    expect(customer.locator("body")).not_to_contain_text("paint shop")
    assert customer.evaluate("document.documentElement.scrollWidth") <= 390
    sign(customer, {"Approve": True})

    sma.goto(REPORT)
    expect(sma.locator("#state")).to_have_text("Implementation")
    expect(sma.locator("#customer")).to_contain_text("Signed here by the customer’s guest")
    follow(sma, "Verify")
    send(sma, "Sign verification and closure", {"Evidence": "Logged.", "Your password": PASSWORD})
    engineer.goto(f"{REPORT}sign/")
    sign(engineer)
    expect(engineer.locator("#state")).to_have_text("Closed")
    engineer.goto(f"{PROJECT}procedure/status-list/")
    expect(engineer.locator("tbody")).to_contain_text("Approval: given")


def test_a_minor_one_closes_in_four_forms(office):
    take_up_template(office)
    engineer, sma = office.window("engineer"), office.window("sma")
    file_report(engineer, "Scratch", "Minor")
    send(engineer, "Submit")
    follow(engineer, "Disposition and sign")
    sign(engineer, {"Root cause": "A tool slipped.", "Disposition": "Rework"})
    take_up(sma, "sign", "LV-NCR-0001")
    follow(sma, "Review, verify and sign")
    send(sma, "Sign all three", {"Evidence": "Repainted.", "Your password": PASSWORD})
    engineer.reload()
    follow(engineer, "Sign")
    sign(engineer)
    expect(engineer.locator("#state")).to_have_text("Closed")
