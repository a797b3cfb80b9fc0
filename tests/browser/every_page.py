"""Opens one page of each kind in the demo, and in an empty project: `make pages`.

Each is checked by axe, for sideways scrolling and for programmers' words, at laptop and phone size.
It takes too long for the suite, which runs axe on the main pages.
"""

import argparse
import html
import os
import re
import sys
import tempfile
from collections import deque
from pathlib import Path
from urllib.parse import urldefrag, urljoin, urlsplit

import django
from axe_playwright_python.sync_playwright import Axe
from django.urls import Resolver404, resolve
from playwright.sync_api import sync_playwright

from tests.browser.acts import send
from tests.browser.office import Office, find_chromium
from tests.processes.installation import Site

PEOPLE = ("sma", "engineer", "admin", "assurance_manager")
SCREENS = {"laptop": (1366, 768), "phone": (390, 844)}
EMPTY = "/projects/NEW/"
# A form shows only for a record in the right state, so several records of each kind are read.
TRIED_OF_EACH = {"problem": 70, "campaign": 8, "waiver": 4, "discrepancy": 6, "meeting": 16}
UNWANTED = re.compile(
    r"(?<![\d.])\d+\.0(?![\d%]| ?%)|\de[-+]\d|(?<![\d.,:/-])\b1 (?!means|claims)[a-z]+[^siu]s\b"
    r"|(?<![(@])\b(?!\w+_manager|work_order)[a-z]+_[a-z_]+\b"
    r"|(?<!\w)--[a-z]+|\bnan\b|\w+Error\b"
)
PROSE = """() => {
    const main = document.querySelector("main") ?? document.body;
    for (const each of main.querySelectorAll("code, pre, textarea, svg")) each.remove();
    return main.innerText;
}"""


def kind_of(address):
    """The name of its view, and whether it is in the empty project."""
    path = urlsplit(address).path
    try:
        found = resolve(path)
    except Resolver404:
        return None
    own = "-".join(str(found.kwargs[key]) for key in ("name", "relation") if key in found.kwargs)
    return found.url_name, own, "project" in found.kwargs, path.startswith(EMPTY)


def discover(page, seen):
    """Adds an address for each kind of page that this person can reach, and `seen` lacks."""
    waiting, tried, found = deque(["/"]), {}, {}
    while waiting:
        address = waiting.popleft()
        kind = kind_of(address)
        others = tried.setdefault(kind, set())
        if (
            not kind
            or "/AR5/" in address
            or address in others
            or len(others) >= TRIED_OF_EACH.get(kind[0], 1)
        ):
            continue
        others.add(address)
        if re.search(r"pdf|xlsx|csv|zip|svg|png|/attachments/\d+/(photo|thumbnail)", address):
            continue
        answer = page.request.get(address)
        if not answer.ok or "text/html" not in answer.headers["content-type"]:
            continue
        if kind not in seen:
            found[kind] = seen[kind] = address
        for link in re.findall(r'<a [^>]*?href="([/?][^"]*)"', answer.text()):
            waiting.append(urldefrag(urljoin(address, html.unescape(link)))[0])
    return found


def faults_on(page, address, screen, dark, pictures, name):
    width, height = SCREENS[screen]
    page.set_viewport_size({"width": width, "height": height})
    page.emulate_media(color_scheme="dark" if dark else "light")
    page.goto(address)
    if pictures:
        page.screenshot(path=pictures / f"{screen}-{name}.png")
    for violation in Axe().run(page).response["violations"]:
        yield f"axe {violation['id']}: {violation['nodes'][0]['html'][:120]!r}"
    if page.evaluate("document.documentElement.scrollWidth") > width:
        yield "scrolls sideways"
    if screen == "laptop" and (words := set(UNWANTED.findall(page.evaluate(PROSE)))):
        yield f"words: {', '.join(sorted(words)[:8])}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pictures", type=Path, help="A folder for a screenshot of each.")
    parser.add_argument("--swap", action="store_true", help="The laptop dark, the phone light.")
    parser.add_argument("--only", default="", help="A regular expression for the addresses.")
    options = parser.parse_args()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tests.settings")
    django.setup()
    seen, faults = {}, 0
    with (
        tempfile.TemporaryDirectory() as folder,
        Site(Path(folder)) as site,
        sync_playwright() as p,
    ):
        office = Office(site, p.chromium.launch(executable_path=find_chromium()), "--demo")
        office.password = (site.home / "demo" / "demo-password").read_text()
        send(office.window("admin", "/new-project/"), "Create", {"Key": "NEW", "Name": "Empty"})
        for person in PEOPLE:
            page = office.window(person)
            page.wait_for_url("/")
            for kind, address in discover(page, seen).items():
                name = "-".join(str(part) for part in kind if part)
                for screen in SCREENS if re.search(options.only, address) else ():
                    dark = (screen == "phone") != options.swap
                    for fault in faults_on(page, address, screen, dark, options.pictures, name):
                        print(f"{address} ({person}, {screen}) {fault}", flush=True)
                        faults += 1
        print(*office.script_errors, f"{len(seen)} kinds of page, {faults} faults", sep="\n")
    sys.exit(bool(faults or office.script_errors))


if __name__ == "__main__":
    main()
