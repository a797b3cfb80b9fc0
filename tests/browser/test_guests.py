"""A report goes out to a supplier, who answers with a file, and is then shut out."""

from playwright.sync_api import expect

from tests.browser.acts import follow, send
from tests.processes.installation import PASSWORD

REPORT = "/projects/LV/problems/LV-0001/"
PHONE = {"viewport": {"width": 390, "height": 844}}


def test_a_supplier_reads_what_is_shared_and_answers(office):
    office.staff()
    office.api.post("users/", username="supplier", password=PASSWORD)
    filing = {"title": "Valve leaks", "description": "It leaked.", "date_identified": "2024-01-01"}
    office.api.post("projects/LV/problems/", **filing)
    office.api.post("projects/LV/problems/LV-0001/comments/", text="Our margin is thin.")
    root = office.window("root", "/projects/LV/members/")
    follow(root, "Add a member")
    send(root, "Save", {"Account": "supplier", "Guest": True})
    expect(root.locator("#guests")).to_contain_text("supplier")

    sma = office.window("sma", REPORT)
    follow(sma, "Share with a guest")
    send(sma, "Share", {"Guest": "supplier"})
    follow(sma, "Write to guests")
    send(sma, "Send to the guests", {"Comment": "Which lot was it?"})

    supplier = office.window("supplier", **PHONE)
    follow(supplier, "LV-0001")
    expect(supplier.locator("main")).to_contain_text("Which lot was it?")
    expect(supplier.locator("body")).not_to_contain_text("margin")
    send(supplier, "Send the comment", {"Your comment": "Lot 4."})
    follow(supplier, "Attach files")
    file = {"name": "lot-4.txt", "mimeType": "text/plain", "buffer": b"In tolerance."}
    supplier.get_by_label("Files").set_input_files(file)
    send(supplier, "Attach", {"Caption": "The certificate."})
    assert supplier.evaluate("document.documentElement.scrollWidth") <= 390

    sma.reload()
    expect(sma.locator("#guests").get_by_role("link", name="lot-4.txt")).to_be_visible()
    sma.get_by_role("link", name="See it as they do").click()
    expect(sma.locator("#preview")).to_contain_text("supplier")
    expect(sma.locator("body")).not_to_contain_text("margin")
    follow(sma, "Back to the whole report")
    sma.get_by_role("link", name="Stop sharing").click()
    send(sma, "Stop sharing")
    assert supplier.reload().status == 404
