import re

from playwright.sync_api import expect

from tests.browser.acts import field, follow, send
from tests.praca.attachments.files import photo

# As from a spreadsheet: a picture, with the cells as text beside it.
PASTE = """async (area, text) => {
    const clipboardData = new DataTransfer(), canvas = new OffscreenCanvas(30, 20);
    canvas.getContext("2d");
    if (text) clipboardData.setData("text/plain", text);
    const picture = new File([await canvas.convertToBlob()], "image.png", {type: "image/png"});
    clipboardData.items.add(picture);
    area.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
}"""


def test_files_are_checked_attached_pasted_shown_and_downloaded(office, tmp_path):
    office.staff()
    report = {"title": "Seal", "description": "It is cut.", "date_identified": "2024-01-01"}
    office.api.post("projects/LV/problems/", **report)
    large, seal, markup = (tmp_path / name for name in ("large.bin", "seal.jpg", "page.html"))
    with large.open("wb") as file:
        file.truncate(200 * 2**20 + 1)
    seal.write_bytes(photo())
    markup.write_text("<script>document.title = 'ran'</script>")
    page = office.window("engineer", "/projects/LV/problems/LV-0001/")
    follow(page, "Attach files")

    field(page, "Files").set_input_files(large)
    page.get_by_role("button", name="Attach").click()
    expect(page.locator("#upload-status")).to_have_text("“large.bin” is over the limit of 200 MB.")
    field(page, "Files").set_input_files([seal, markup])
    send(page, "Attach", {"Caption": "As found"})

    picture = page.get_by_alt_text("Photo: seal.jpg")
    picture.scroll_into_view_if_needed()
    expect(picture).to_have_js_property("naturalWidth", 60)
    with page.expect_download() as download:
        page.get_by_role("link", name="page.html", exact=True).click()
    assert download.value.path().read_bytes() == markup.read_bytes()

    follow(page, "Edit what happened")
    description = field(page.locator("#B"), "Description")
    description.press("Control+End")
    description.evaluate(PASTE, "Run\tLeak\r\n7\t5*2*3\r\n")
    description.evaluate(PASTE, "")
    expect(description).to_have_value(re.compile(r"picture-\w+\.png"))
    page.locator("#B").get_by_role("button", name="Preview").first.click()
    expect(page.locator(".preview-of-text img")).to_have_js_property("naturalWidth", 30)
    assert page.url.endswith("/LV-0001/")
    send(page, "Save")
    expect(page.locator("#B .markdown td")).to_have_text(["7", "5*2*3"])
    expect(page.locator("#B .markdown img")).to_have_js_property("naturalWidth", 30)

    field(page, "Comment").fill("It is **cut** through.")
    field(page, "Comment").press("Control+Enter")
    expect(page.locator(".timeline .comment strong")).to_have_text("cut")
