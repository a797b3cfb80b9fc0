"""The filing page's script: drafts saved, and similar reports shown, as someone types."""

import re

import pytest
from playwright.sync_api import Error, expect

from tests.browser.acts import field, fill, pick
from tests.praca.attachments.files import photo


def test_typing_a_report(office):
    office.staff()
    earlier = {"title": "Helium regulator leaks", "description": "Its seal is cut."}
    office.api.post("projects/LV/problems/", **earlier, date_identified="2024-01-01")
    page = office.window("engineer", "/projects/LV/problems/new/")
    warnings = []
    page.on("dialog", lambda dialog: (warnings.append(dialog.type), dialog.accept()))
    status = page.locator("#draft-status")

    fill(page, {"Title": "Leaking helium regulator", "Description": "Heard at the seal."})
    expect(status).to_contain_text("Draft saved at")
    expect(page.locator("#similar")).to_contain_text("LV-0001")
    expect(page).to_have_url(re.compile(r"/drafts/\d+/$"))
    page.reload()
    expect(field(page, "Description")).to_have_value("Heard at the seal.")
    assert warnings == []

    second = page.context.new_page()
    second.goto(page.url)
    # As signing in again does.
    page.context.add_cookies([{"name": "csrftoken", "value": "a" * 32, "url": office.address}])
    fill(page, {"Description": "From the first tab."})
    expect(status).to_contain_text("Draft saved at")
    fill(second, {"Description": "From the second tab."})
    expect(second.locator("#draft-status")).to_contain_text("changed in another window")

    # The server saves this one, but its answer is lost.
    def lose_answer(route):
        route.fetch()
        route.abort()

    page.route("**/drafts/*/", lose_answer, times=1)
    fill(page, {"Description": "Nearly done."})
    expect(status).to_contain_text("Not saved")
    fill(page, {"Description": "Done."})
    page.get_by_role("button", name="Submit").click()
    expect(page.locator(".notice.success")).to_contain_text("Submitted as LV-0002")
    expect(page.locator("#similar")).to_contain_text("LV-0001")
    assert office.api.get("projects/LV/problems/LV-0002/")["description"] == "Done."
    assert office.api.get("projects/LV/drafts/")["count"] == 0


def test_a_half_typed_date_is_not_sent_as_blank(office):
    office.staff()
    report = {"title": "Leak", "description": "Seen.", "date_identified": "2024-01-02"}
    office.api.post("projects/LV/problems/", **report)
    page = office.window("engineer", "/projects/LV/problems/LV-0001/edit-filing/")
    date = field(page, "Date identified")
    date.press("Backspace")
    page.get_by_role("button", name="Save").click()
    expect(date).to_be_focused()
    date.fill("2023-12-31")
    page.get_by_role("button", name="Save").click()
    expect(page.locator(".notice.success")).to_be_visible()
    assert office.api.get("projects/LV/problems/LV-0001/")["date_identified"] == "2023-12-31"


def test_choosing_a_unit_fills_in_its_item(office):
    office.staff()
    for key in ("ENGINE", "TANK"):
        office.api.post("projects/LV/items/", key=key, name=key.title())
        office.api.post("projects/LV/units/", item=key, serial="1")
    for serial in range(20, 30):  # So that the units are a long list, and the items a short one.
        office.api.post("projects/LV/units/", item="LV", serial=str(serial))
    page = office.window("engineer", "/projects/LV/problems/new/")
    fill(page, {"Title": "Leak", "Description": "Wet."})
    item, unit = page.locator("#id_item"), page.locator("#id_unit")
    pick(unit, "TANK/1")
    expect(item.locator("option:checked")).to_contain_text("Tank")
    tank = item.input_value()
    unit.click()
    page.get_by_role("listbox").get_by_role("option", name="None").click()
    expect(item.locator("option:checked")).to_contain_text("Launcher")
    unit.fill("engine/1")
    unit.press("Enter")  # As a scanner does, before any choice is shown.
    expect(item.locator("option:checked")).to_contain_text("Engine")

    with page.expect_request(lambda r: "similar" in r.url and r.post_data_json["item"] == tank):
        item.select_option(tank)
    page.get_by_role("button", name="Submit").click()
    expect(page.get_by_role("alert")).to_contain_text("ENGINE/1 is a unit of Engine")
    page.get_by_label("Keep this unit").check()
    page.get_by_role("button", name="Submit").click()
    expect(page).to_have_url(re.compile("/LV-0001/$"))
    report = office.api.get("projects/LV/problems/LV-0001/")
    assert (report["item"], report["unit"]) == ("TANK", "ENGINE/1")


def test_filing_on_a_phone_with_two_photos_and_a_lost_connection(office):
    office.staff()
    office.api.post("users/", username="technician", password=office.password)
    office.api.post("projects/LV/members/", user="technician", roles=["reporter"])
    phone = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
    page = office.window("technician", "/projects/LV/problems/new/", **phone)
    page.on("dialog", lambda dialog: dialog.accept())
    status, submit = page.locator("#draft-status"), page.get_by_role("button", name="Submit")

    def take_photo(colour):
        taken = {"name": "image.jpg", "mimeType": "image/jpeg", "buffer": photo(colour=colour)}
        page.get_by_label("Take a photo").set_input_files(taken)

    page.wait_for_url("**/new/")
    other = page.context.new_page()
    other.goto("/projects/LV/problems/new/")
    page.context.set_offline(True)
    take_photo("red")
    take_photo("blue")
    fill(page, {"Title": "Cut seal", "Description": "At the flange.", "Lot affected": "B-7"})
    submit.tap()
    expect(status).to_contain_text("Not sent")
    with pytest.raises(Error, match="DISCONNECTED"):
        page.reload()

    fill(other, {"Title": "In another tab"})
    expect(other.locator("#draft-status")).to_contain_text("kept on this device")
    other.close()

    page.context.set_offline(False)
    for _ in range(2):
        page.goto("/projects/LV/problems/new/")
        expect(page).to_have_url(re.compile("/drafts/"))
        if field(page, "Title").input_value() == "Cut seal":
            expect(page.locator("#saved-files img")).to_have_count(2)
            draft = page.url
    page.goto(draft)
    expect(page.locator("#saved-files img")).to_have_count(2)
    date, bar = field(page, "Date identified").bounding_box(), submit.bounding_box()
    assert date["y"] + date["height"] < bar["y"] < 844 - bar["height"], "all on one screen"
    submit.tap()
    expect(page.locator("#B .photos img")).to_have_count(2)
    report = office.api.get("projects/LV/problems/LV-0001/")
    assert (report["description"], report["lot_affected"]) == ("At the flange.", "B-7")
    page.goto("/projects/LV/problems/new/")
    expect(field(page, "Title")).to_have_value("")
    assert office.api.get("projects/LV/problems/")["count"] == 1
    page.goto("/")
    expect(page.locator("main")).to_contain_text("In another tab")
