"""A supplier's 8D, under the major and minor template: answered, sent back and accepted."""

import datetime

import pytest
from playwright.sync_api import expect

from tests.browser.acts import field, follow, send, sign, take_up
from tests.praca.printing.reading import Printed
from tests.processes.installation import PASSWORD

PROJECT = "/projects/LV/"
REPORT = f"{PROJECT}problems/LV-NCR-0001/"
PHONE = {"viewport": {"width": 390, "height": 800}}
STEPS = {
    "D1 Team": "Quality lead and moulding engineer.",
    "D2 The problem": "Flash on the parting line of lot 24-07.",
    "D4 Root causes": "The operator missed it.",
    "D5 Corrective actions chosen": "Regrind the mould.",
    "D6 Implementation and validation": "From lot 24-09: 200 of 200 pass.",
    "D7 Preventing recurrence": "Every mould has a shot limit.",
}


def in_days(count):
    return str(datetime.date.today() + datetime.timedelta(days=count))


@pytest.fixture
def project(office):
    """The report is against a lot from "ACME Seals, Inc.", and `supplier` is a guest."""
    office.staff()
    office.api.post("projects/LV/template/", shipped="ecss", reason="The contract asks for it.")
    office.api.post("users/", username="supplier", password=PASSWORD)
    office.api.post("projects/LV/members/", user="supplier", roles=["guest"])
    office.api.post("projects/LV/items/", key="SEAL", name="Seal")
    office.api.post("projects/LV/lots/", item="SEAL", code="24-07", supplier="ACME Seals, Inc.")
    found = {"title": "Seal leaks", "description": "It leaked.", "date_identified": "2024-01-01"}
    office.api.post(
        "projects/LV/problems/", item="SEAL", lot_affected="24-07", report_class="Major", **found
    )


def test_a_supplier_answers_twice_and_sma_accepts(office, project, tmp_path):
    engineer = office.window("engineer", f"{PROJECT}suppliers/")
    follow(engineer, "Match spellings")
    follow(engineer, "Add as a supplier")
    send(engineer, "Add the supplier", {"Name": "Acme Seals", "supplier": True})
    engineer.goto(REPORT)
    follow(engineer, "Request corrective action from a supplier")
    asked = {"What is asked": "Find why the seals have flash."}
    dates = {"Containment due": in_days(3), "Full answer due": in_days(30)}
    send(engineer, "Raise the request", asked | dates)
    expect(engineer.locator("h1")).to_contain_text("LV-SR001, to Acme Seals")
    expect(engineer.locator("#readers")).to_contain_text("are read by supplier")

    supplier = office.window("supplier", **PHONE)
    follow(supplier, "Write the answer")
    send(supplier, "Send the containment", {"D3 Containment": "Stock of 24-07 is held."})
    follow(supplier, "Write the answer")
    send(supplier, "Send the full answer", {"D1 Team": STEPS["D1 Team"]}, succeeds=False)
    expect(field(supplier, "D1 Team")).to_have_value(STEPS["D1 Team"])
    send(supplier, "Save and attach files", STEPS)
    (evidence := tmp_path / "inspection.txt").write_text("200 of 200")
    field(supplier, "Files").set_input_files(evidence)
    send(supplier, "Attach")
    send(supplier, "Send the full answer")

    sma = office.window("sma")
    take_up(sma, "supplier-request", "LV-SR001")
    expect(sma.get_by_role("link", name="inspection.txt")).to_be_visible()
    follow(sma, "Send back")
    send(sma, "Send back", {"Reason": "Why could the flash form at all?"})

    supplier.goto("/")
    follow(supplier, "Write the answer")
    expect(supplier.locator(".notice.warning")).to_contain_text("Why could the flash form")
    send(supplier, "Send the full answer", {"D4 Root causes": "The mould was past its life."})

    take_up(sma, "supplier-request", "LV-SR001")
    follow(sma, "Accept")
    sign(sma)
    expect(sma.locator("h1")).to_contain_text("Accepted")
    printed = Printed(sma.request.get(f"{REPORT}8d.pdf").body())
    assert "The operator missed it." in printed and "The mould was past its life." in printed
    supplier.reload()
    expect(supplier.get_by_role("heading", name="LV-SR001")).to_contain_text("Accepted")
    sma.goto(f"{PROJECT}suppliers/scorecard/")
    expect(sma.locator("#scorecard tbody tr").first).to_contain_text(
        "1 of 1 0 of 1", use_inner_text=True
    )
