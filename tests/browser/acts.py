"""What a person does on a page, by the words that they see."""

import re

from playwright.sync_api import expect

from tests.processes.installation import PASSWORD


def follow(page, text):
    """Through its menu, if the link stands only in one."""
    link = page.get_by_role("link", name=text, exact=True)
    menu = page.locator("details.menu", has=page.get_by_text(text, exact=True))
    if menu.count() and not link.count():
        menu.first.locator("summary").click()
    link.first.click()
    page.wait_for_load_state()


def field(page, label):
    return page.get_by_label(re.compile(f"^{re.escape(label)}$"))


def fill(page, values):
    for label, value in values.items():
        control = field(page, label)
        if value is True:
            page.get_by_label(label, exact=True).check()
        elif control.evaluate("element => element.tagName") == "SELECT":
            control.select_option(label=value)
        elif control.get_attribute("role") == "combobox":
            pick(control, value)
        else:
            control.fill(value)


def pick(box, words):
    """Type in a picker, and take the first choice that holds the words."""
    box.fill(words)
    choices = box.page.locator(f"#{box.get_attribute('aria-controls')}")
    choices.get_by_role("option", name=words).first.click()


def send(page, button, values=None, succeeds=True):
    fill(page, values or {})
    with page.expect_navigation():
        page.get_by_role("button", name=button, exact=True).click()
    expect(page.locator(".notice.success")).to_have_count(int(succeeds))


def sign(page, values=None, succeeds=True):
    send(page, "Sign", (values or {}) | {"Your password": PASSWORD}, succeeds)


def take_up(page, queue, number="LV-0001"):
    """Open the report from this person's home page."""
    page.goto("/")
    page.locator(f"#inbox [data-queues~={queue}]").get_by_role("link", name=number).click()
