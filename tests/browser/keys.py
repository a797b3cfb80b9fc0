"""What a person does with a keyboard alone. Nothing here clicks, fills or sets the focus."""

from playwright.sync_api import expect

MOST_TABS = 150
_FOCUSED = """() => {
  const it = document.activeElement;
  const text = (it.labels?.[0] ?? it).textContent;
  return it === document.body ? "" : text.replace(/\\s+/g, " ").trim();
}"""


def tab_to(page, name):
    for _ in range(MOST_TABS):
        if page.evaluate(_FOCUSED) == name:
            return
        page.keyboard.press("Tab")
    raise AssertionError(f"Tab never reaches “{name}” on {page.url}")


def skip_to_content(page):
    if page.url.endswith("#main"):  # A form’s answer keeps the place.
        return
    page.keyboard.press("Tab")
    assert page.evaluate(_FOCUSED) == "Skip to the content"
    page.keyboard.press("Enter")


def enter(page):
    """Enter, on something that leads to another page."""
    with page.expect_navigation():
        page.keyboard.press("Enter")
    skip_to_content(page)


def use(page, name):
    tab_to(page, name)
    enter(page)


def type_in(page, values):
    """In the order of the page. A date is typed as the browser shows it: month, day, year."""
    for label, text in values.items():
        tab_to(page, label)
        page.keyboard.type(text)
        if page.evaluate("document.activeElement.role") == "combobox":
            expect(page.locator("[role=option].active")).to_contain_text(text)
            page.keyboard.press("Enter")


def submit(page, button, values):
    type_in(page, values)
    use(page, button)
    expect(page.locator(".notice.success")).to_have_count(1)


def go_to(page, words):
    page.keyboard.press("Control+k")
    page.keyboard.type(words)
    enter(page)


def take_first_in_inbox(page, button):
    go_to(page, "Home")
    page.keyboard.press("j")
    page.keyboard.press("Tab")
    assert page.evaluate(_FOCUSED) == button
    enter(page)
