"""A served site, and the browser windows of those who work in it."""

import os
import shutil
from functools import cached_property

from tests.browser.clerk import Clerk
from tests.processes.installation import PASSWORD

ROLES = ("engineer", "sma", "assurance_manager", "project_manager")


def find_chromium():
    # The headless shell is the same engine without the window, for a third of the processor time.
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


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
