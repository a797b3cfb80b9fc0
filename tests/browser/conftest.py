"""A real server with its embedded worker, and a real Chromium."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.office import Office, find_chromium
from tests.processes.client import Api
from tests.processes.installation import QUICK_HASHING, Site

expect.set_options(timeout=60_000)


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
