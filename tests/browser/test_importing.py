from playwright.sync_api import expect

from tests.praca.exchange.books import xlsx
from tests.processes.installation import PASSWORD

LOG = [["What", "Found", "Status", "Kind"], ["Seal cut", "04/06/2021", "Shipped", "failure"]]


def test_an_old_log_is_mapped_previewed_imported_and_accepted(office):
    office.staff()
    page = office.window("engineer", "/projects/LV/problems/")
    page.get_by_role("link", name="Import", exact=True).click()
    book = {"name": "old.xlsx", "mimeType": "x/y", "buffer": xlsx(Draft=LOG, Final=LOG)}
    page.get_by_label("File", exact=True).set_input_files(book)
    page.get_by_role("button", name="Upload and check").click()
    for fault, choices in {
        "several sheets": {"Sheet": "Final"},
        "no column for the title": {"Column for Title": "What", "Read “Shipped” as": "closed"},
        "could be 2021-06-04": {"Date order": "dmy"},
    }.items():
        expect(page.locator("#faults")).to_contain_text(fault)
        expect(page.locator("#faults")).not_to_contain_text("--")
        for label, value in choices.items():
            page.get_by_label(label, exact=True).select_option(value)
        page.get_by_role("button", name="Check again").click()
    expect(page.locator("#preview")).to_contain_text("Closed elsewhere")
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.locator("#state")).to_have_text("Imported")

    page = office.window("sma", "/projects/LV/imports/1/")
    page.get_by_role("link", name="Accept the fixes").click()
    for label, text in {
        "Effectiveness": "80%",
        "Evidence": "Read.",
        "Your password": PASSWORD,
    }.items():
        page.get_by_label(label).fill(text)
    page.get_by_role("button", name="Sign", exact=True).click()
    page.get_by_text("1 report accepted.").wait_for()
    report = office.api.get("projects/LV/problems/LV-0001/")
    assert (report["date_identified"], report["verification"]["effectiveness"]) == (
        "2021-06-04",
        0.8,
    )


def test_a_cell_is_mended_and_the_import_is_undone_with_a_signature(office):
    office.staff()
    page = office.window("engineer", "/projects/LV/problems/")
    page.get_by_role("link", name="Import", exact=True).click()
    log = b"title,date,kind\nSeal cut,2021-06-31,failure\nBolt loose,2021-07-01,failure\n"
    page.get_by_label("File", exact=True).set_input_files(
        {"name": "log.csv", "mimeType": "text/csv", "buffer": log}
    )
    page.get_by_role("button", name="Upload and check").click()
    page.locator("#faults .mend input").fill("2021-06-30")
    page.get_by_role("button", name="Check the mended cells").click()
    expect(page.locator("#preview")).to_contain_text("2021-06-30")
    page.get_by_role("button", name="Import", exact=True).click()
    page.get_by_role("link", name="Go to").click()
    page.get_by_role("link", name="Undo").click()
    page.get_by_label("Reason").fill("The log of another vehicle.")
    page.get_by_role("button", name="Ask").click()
    page.get_by_text("Request to undo it").wait_for()

    page = office.window("sma", "/projects/LV/imports/1/")
    page.get_by_role("link", name="Read and sign").click()
    page.get_by_label("Your password").fill(PASSWORD)
    page.get_by_role("button", name="Sign", exact=True).click()
    expect(page.locator("h1")).to_contain_text("Undone")
    assert office.api.get("projects/LV/problems/LV-0001/")["state"] == "void"
