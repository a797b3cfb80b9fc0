import re

from playwright.sync_api import expect


def test_by_keyboard_on_a_laptop_and_by_the_menu_on_a_phone(office):
    office.staff()
    title = "A long title that says where the seal leaked, how much, and during which test"
    for _ in range(17):
        filed = {"title": title, "description": "Seen.", "date_identified": "2024-01-01"}
        office.api.post("projects/LV/problems/", **filed)
    page = office.window("engineer", "/projects/LV/problems/")
    rows = page.locator(".reports tbody tr")
    page.set_viewport_size({"width": 1366, "height": 768})
    expect(rows.nth(15)).to_be_in_viewport(ratio=1)
    page.wait_for_load_state()

    for key in ("j", "j", "j", "k", "Enter"):
        page.keyboard.press(key)
    page.wait_for_url("**/LV-0016/")
    page.keyboard.press("Control+k")
    page.keyboard.type("lv-3\n")
    page.wait_for_url("**/LV-0003/")

    page.keyboard.press("?")
    page.get_by_label("Use the single-key shortcuts").uncheck()
    page.keyboard.press("Escape")
    page.keyboard.press("c")
    page.keyboard.press("?")
    page.get_by_label("Use the single-key shortcuts").check()
    assert page.url.endswith("/LV-0003/")
    page.keyboard.press("Escape")
    page.keyboard.press("c")
    page.wait_for_url("**/problems/new/")

    page.set_viewport_size({"width": 390, "height": 844})
    assert page.locator("header.site").bounding_box()["height"] <= 64
    page.get_by_role("button", name="Menu").click()
    page.get_by_role("link", name="Problem reports", exact=True).click()
    expect(page).to_have_url(re.compile("/LV/problems/$"))
    expect(rows.nth(4)).to_be_in_viewport(ratio=1)
    assert page.evaluate("document.documentElement.scrollWidth") == 390
