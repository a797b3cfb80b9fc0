"""The requests that are timed, and one client that times them."""

import datetime
import os
import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from benchmarks.scale.redmine import KEY, Redmine
from benchmarks.scale.wording import WORDS
from tests.processes.client import Browser
from tests.processes.installation import PASSWORD
from tests.processes.process import eventually

SAMPLES, MOST_WARM_UP, WARM_UP_SECONDS = 21, 50, 5
_REPORTS, _ISSUES = "/projects/LV/problems/", "/projects/lv/issues"
_STATUS = "/projects/LV/status/"
_ALL_ISSUES = f"{_ISSUES}?set_filter=1&per_page=50&status_id="


@dataclass(frozen=True)
class Request:
    name: str
    praca: str
    redmine: str  # Empty if it is set against Redmine's list.
    target: int  # How many times as fast PRACA is meant to be.
    shows: str = "LV-"  # On PRACA's answer, so that an empty or a failed page is not timed.


def _search(name: str, query: str, shows: str = "LV-") -> Request:
    return Request(name, f"/search/?q={query}", f"/search?issues=1&q={query}", 15, shows)


REQUESTS = (
    Request("List of 50", _REPORTS, f"{_ALL_ISSUES}*", 4),
    Request(
        "List: open, one assignee",
        f"{_REPORTS}?state=open&assignee={{name}}",
        f"{_ALL_ISSUES}o&assigned_to_id={{user_id}}",
        4,
    ),
    Request(
        "List: one month",
        f"{_REPORTS}?date_from={{start}}&date_to={{end}}",
        f"{_ALL_ISSUES}*&start_date=%3E%3C{{start}}%7C{{end}}",
        4,
    ),
    Request("50 through the API", f"/api/v1{_REPORTS}", f"{_ISSUES}.json?limit=50&status_id=*", 4),
    Request("One closed report", f"{_REPORTS}LV-{{closed:04d}}/", "/issues/{closed}", 3),
    _search("Search: a part number", "MS{part}-17"),
    _search("Search: two words", "{common}+{other}"),
    _search("Search: a word in 5% of reports", "{common}"),
    _search("Search: nothing found", "qqq{part}", "No report"),
    Request("Similar reports", f"{_REPORTS}LV-{{closed:04d}}/similar/", "", 1, "imilar"),
    Request("Status page", _STATUS, "", 1, "Not ready"),
)


def blanks(turn: int, size: int) -> dict[str, Any]:
    """Each turn asks for other words, people, dates and reports."""
    start = datetime.date.today() - datetime.timedelta(days=100 + 90 * (turn % 30))
    return {
        **{"name": f"engineer{turn % 50}", "closed": size - 5 * (turn % 20), "part": 21000 + turn},
        **{"start": start, "end": start + datetime.timedelta(days=29)},
        **{"common": WORDS[220 + turn], "other": WORDS[300 + turn]},
    }


def signed_in(port: int, name: str, token: str = "") -> Browser:
    browser = Browser(port, {"Authorization": f"Token {token}"} if token else {})
    if browser.sign_in(name, PASSWORD).status != 302:
        raise RuntimeError(f"PRACA did not let {name} in.")
    return browser


def _is_quiet() -> bool:
    def idle_seconds() -> float:
        return float(Path("/proc/uptime").read_text().split()[1])

    before = idle_seconds()
    time.sleep(1)
    return idle_seconds() - before > (os.cpu_count() or 1) - 0.2


def _median(browser: Browser, path_at: Callable[[int], str], shows: str) -> float:
    eventually(_is_quiet, "the machine to go quiet")  # Jobs, or a server that is still starting.

    def seconds(turn: int) -> float:
        path, start = path_at(turn), time.perf_counter()
        answer = browser.open(path)
        if answer.status != 200 or shows not in answer.text:
            raise RuntimeError(f"{path} answered {answer.status}, without “{shows}”.")
        return time.perf_counter() - start

    warm_by = time.monotonic() + WARM_UP_SECONDS
    for turn in range(SAMPLES, SAMPLES + MOST_WARM_UP):
        if time.monotonic() < warm_by:
            seconds(turn)
    return 1000 * statistics.median(map(seconds, range(SAMPLES)))


def time_praca(browser: Browser, request: Request, size: int) -> float:
    """In milliseconds, from connecting to the last byte."""
    if request.praca.startswith("/api/"):
        browser = Browser(browser.port, browser.headers)  # A script has a token, and no session.
    if request.praca == _STATUS:
        # A large project's status comes from a job, which the first visit starts.
        eventually(lambda: request.shows in browser.open(_STATUS).text, _STATUS, pause=1)
    return _median(browser, lambda turn: request.praca.format(**blanks(turn, size)), request.shows)


def time_redmine(redmine: Redmine, browser: Browser, request: Request, size: int) -> float:
    first = redmine.user_id("engineer0")
    if ".json" in request.redmine:
        browser = Browser(browser.port, {"X-Redmine-API-Key": KEY})

    def path_at(turn: int) -> str:
        return request.redmine.format(**blanks(turn, size), user_id=first + turn % 50)

    return _median(browser, path_at, "issues")
