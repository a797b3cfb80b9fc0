"""A real server with its embedded worker, and a real Chromium."""

import os
import shutil
from functools import cached_property

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.clerk import Clerk
from tests.processes.client import Api
from tests.processes.installation import PASSWORD, QUICK_HASHING, Site

ROLES = ("engineer", "sma", "assurance_manager", "project_manager")

expect.set_options(timeout=60_000)


def find_chromium():
    # The headless shell is the same engine without the window, for a third of the processor time.
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


@pytest.fixture
def chromium():
    path = find_chromium()
    if path is None:
        assert not os.environ.get("CI"), "CI must run the browser tests"
        pytest.skip("no Chromium on PATH; set CHROMIUM to run the browser tests")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path)
        yield browser
        browser.close()


class Office:
    """The server, and a browser window for each person who signs in."""

    def __init__(self, site, chromium, *options):
        self.server = site.serve(*options)
        self.address = f"http://127.0.0.1:{self.server.port}"
        self.site, self.chromium, self.password = site, chromium, PASSWORD
        self.script_errors = []

    @cached_property
    def clerk(self):
        return Clerk(self.site, self.server.port)

    def staff(self, **rules):
        """Project LV, with an account named for each signing role."""
        self.api.post("projects/", key="LV", name="Launcher", **rules)
        for role in ROLES:
            self.api.post("users/", username=role, password=PASSWORD)
            self.api.post("projects/LV/members/", user=role, roles=[role])

    def window(self, name, path="/", **device):
        page = self.chromium.new_context(base_url=self.address, **device).new_page()
        page.set_default_timeout(60_000)
        page.on("pageerror", lambda error: self.script_errors.append(str(error)))
        page.on("console", self._note_policy_violation)
        page.goto(path)
        page.get_by_label("User name").fill(name)
        page.get_by_label("Password").fill(self.password)
        page.get_by_role("button", name="Sign in").click()
        return page

    def _note_policy_violation(self, message):
        if "Content Security Policy" in message.text:
            self.script_errors.append(message.text)


@pytest.fixture(scope="session")
def office_home(tmp_path_factory, migrated_home):
    """A data folder with the site administrator `root`, and the token of that account."""
    site = Site(tmp_path_factory.mktemp("office"), **QUICK_HASHING)
    shutil.copytree(migrated_home, site.home)
    return site.home, site.account("root", "--admin")


@pytest.fixture
def office(chromium, tmp_path, office_home):
    home, token = office_home
    with Site(tmp_path, **QUICK_HASHING) as site:
        shutil.copytree(home, site.home)
        office = Office(site, chromium)
        office.api = Api(office.server.port, token)
        assert office.api.get("projects/")["count"] == 0
        yield office
        assert office.script_errors == []


@pytest.fixture
def demo_office(chromium, tmp_path, migrated_home):
    with Site(tmp_path, **QUICK_HASHING) as site:
        shutil.copytree(migrated_home, site.home / "demo")
        office = Office(site, chromium, "--demo")
        office.password = (site.home / "demo" / "demo-password").read_text()
        yield office
        assert office.script_errors == []
