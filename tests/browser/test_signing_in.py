import pytest
from playwright.sync_api import expect

from praca.accounts.services import link_identity
from tests.praca.accounts.doors import app_code
from tests.praca.accounts.provider import provider  # noqa: F401


@pytest.fixture
def report(live_server, world, provider, settings):  # noqa: F811
    """Before Chromium starts: Django refuses queries beside Playwright's event loop."""
    settings.REQUIRE_TOTP = True
    link_identity(None, world.sma, "s-1")
    return world.file().get_absolute_url()


def at_the_provider(page, subject="s-1"):
    page.get_by_label("Subject").fill(subject)
    page.get_by_role("button", name="Continue").click()


def sign_in(page):
    page.get_by_role("link", name="Sign in with Works ID").click()
    at_the_provider(page)


def test_a_signature_outlives_a_sign_out_and_the_provider(live_server, report, chromium):
    window, faults = chromium.new_context(base_url=live_server.url), []
    window.on("weberror", lambda error: faults.append(str(error.error)))
    window.on("console", lambda said: "Security Policy" in said.text and faults.append(said.text))
    page = window.new_page()
    page.goto("/")
    sign_in(page)
    page.get_by_label("Code", exact=True).fill(app_code(page.locator("#secret").inner_text()))
    page.get_by_role("button", name="Set up").click()
    at_the_provider(page)
    expect(page.get_by_role("heading", name="Your recovery codes")).to_be_visible()
    recovery = page.locator("li code").first.inner_text()

    page.goto(f"{report}void/")
    page.get_by_label("Reason").fill('Filed "twice".\nSee the <other> one.')
    window.clear_cookies(name="praca_session")
    page.locator("#form .primary").click()
    with window.expect_page() as opened:
        page.get_by_role("link", name="sign in in a new tab").click()
    sign_in(tab := opened.value)
    tab.get_by_label("Code from your app").fill(recovery)
    tab.get_by_role("button", name="Sign in").click()
    expect(tab.get_by_role("button", name="Sign out")).to_be_visible()

    for subject in ("someone else", "s-1"):
        page.get_by_role("button", name="Send it again").click()
        at_the_provider(page, subject)
    expect(page.locator(".signatures")).to_contain_text("Single sign-on")
    expect(page.locator("main")).to_contain_text('Filed "twice". See the <other> one.')
    assert faults == []
