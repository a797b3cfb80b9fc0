"""A real server with its embedded worker, and a real Chromium."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.processes.client import Api
from tests.processes.installation import PASSWORD, Site

ROLES = ("engineer", "sma", "assurance_manager", "project_manager")

expect.set_options(timeout=60_000)


@pytest.fixture
def chromium():
    names = ("chromium", "chromium-browser", "google-chrome")
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    if path is None:
        assert not os.environ.get("CI"), "CI must run the browser tests"
        pytest.skip("no Chromium on PATH; set CHROMIUM to run the browser tests")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path)
        yield browser
        browser.close()


class Office:
    """The server, and a browser window for each person who signs in."""

    def __init__(self, site, chromium):
        self.server = site.serve()
        port = self.server.port
        self.api = Api(port, site.account("root", "--admin"))
        self.site, self.chromium, self.address = site, chromium, f"http://127.0.0.1:{port}"
        self.script_errors = []

    def staff(self):
        """Project LV, with an account named for each signing role."""
        self.api.post("projects/", key="LV", name="Launcher")
        for role in ROLES:
            self.api.post("users/", username=role, password=PASSWORD)
            self.api.post("projects/LV/members/", user=role, roles=[role])

    def window(self, name, path="/"):
        page = self.chromium.new_context(base_url=self.address).new_page()
        page.set_default_timeout(60_000)
        page.on("pageerror", lambda error: self.script_errors.append(str(error)))
        page.on("console", self._note_policy_violation)
        page.goto(path)
        page.get_by_label("User name").fill(name)
        page.get_by_label("Password").fill(PASSWORD)
        page.get_by_role("button", name="Sign in").click()
        return page

    def _note_policy_violation(self, message):
        if "Content Security Policy" in message.text:
            self.script_errors.append(message.text)


@pytest.fixture
def office(chromium, tmp_path):
    with Site(tmp_path) as site:
        office = Office(site, chromium)
        yield office
        assert office.script_errors == []
