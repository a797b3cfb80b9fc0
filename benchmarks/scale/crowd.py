"""Fifty people reading and writing at once."""

import datetime
import random
import re
import statistics
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.scale.timing import REQUESTS, blanks, signed_in
from benchmarks.scale.wording import words
from tests.processes.client import Answer, Api
from tests.processes.installation import Server, Site

PEOPLE, SECONDS, WRITING_SHARE = 50, 90, 0.25
_READS = (*(each.praca for each in REQUESTS), "/", "/projects/LV/", "/projects/LV/campaigns/A0/")
_TOKENS = f"""
from praca.accounts.models import User
from praca.accounts.services import issue_token
for n in range({PEOPLE}):
    print(issue_token(User.objects.get(username=f"engineer{{n}}")))
"""


class Person:
    def __init__(self, number: int, port: int, token: str, size: int) -> None:
        self.browser, self.api = signed_in(port, f"engineer{number}", token), Api(port, token)
        self.chance, self.size = random.Random(number), size
        self.report = self.etag = ""
        self.filed = 0
        self.seconds: dict[str, list[float]] = {"reads": [], "writes": []}
        self.errors: Counter[str] = Counter()

    def work_until(self, end: float) -> None:
        while time.monotonic() < end:
            writes, start = self.chance.random() < WRITING_SHARE, time.perf_counter()
            try:
                answer = self._write() if writes else self._read()
                if answer.status >= 300:
                    self.errors[f"{answer.status} {answer.text[:100]}"] += 1
            except OSError as error:
                self.errors[repr(error)] += 1
            self.seconds["writes" if writes else "reads"].append(time.perf_counter() - start)
            time.sleep(self.chance.uniform(0, 4))

    def _read(self) -> Answer:
        path = self.chance.choice(_READS)
        return self.browser.open(path.format(**blanks(self.chance.randrange(100), self.size)))

    def _write(self) -> Answer:
        kind = self.chance.choice(("file", "edit", "comment", "run")) if self.report else "file"
        text, today = words(self.chance, 40), datetime.date.today().isoformat()
        if kind == "run":
            runs = f"projects/LV/campaigns/A{self.chance.randrange(10)}/runs/"
            return self.api.send("POST", runs, {"date": today, "outcome": "pass"})
        if kind == "comment":
            return self.api.send("POST", f"{self.report}comments/", {"text": text})
        if kind == "edit":
            answer = self.api.send("PATCH", self.report, {"analysis": text}, If_Match=self.etag)
        else:
            body = {"title": text[:50], "description": text, "date_identified": today}
            answer = self.api.send("POST", "projects/LV/problems/", body)
            self.filed += answer.status == 201
        if answer.status < 300:
            self.report = f"projects/LV/problems/{answer.json['number']}/"
            self.etag = answer.headers["ETag"]
        return answer


def peak_megabytes(server: Server) -> float:
    status = Path(f"/proc/{server.child.pid}/status").read_text()
    return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) * 1024 / 1e6


def crowd(site: Site, servers: list[Server], size: int) -> str:
    """A line that says how it went."""
    tokens = site.praca("shell", "--verbosity=0", "-c", _TOKENS).split()
    people = [
        Person(n, servers[n % len(servers)].port, token, size) for n, token in enumerate(tokens)
    ]
    api, end = people[0].api, time.monotonic() + SECONDS
    before = api.get("projects/LV/problems/?state=open")["count"]
    with ThreadPoolExecutor(PEOPLE) as pool:
        list(pool.map(lambda person: person.work_until(end), people))
    filed = api.get("projects/LV/problems/?state=open")["count"] - before
    parts = [f"{PEOPLE} people for {SECONDS} s"]
    for kind in ("reads", "writes"):
        taken = [seconds for person in people for seconds in person.seconds[kind]]
        median, slow = statistics.median(taken), statistics.quantiles(taken, n=20)[-1]
        parts.append(f"{len(taken):,} {kind}, median {median:.2f} s, 95% within {slow:.2f} s")
    errors = sum((person.errors for person in people), Counter[str]())
    parts.append(f"errors: {dict(errors) or 'none'}")
    parts.append(f"{filed} reports stored of {sum(each.filed for each in people)} acknowledged")
    peaks = ", ".join(f"{peak_megabytes(server):.0f}" for server in servers)
    return "; ".join([*parts, f"peak memory of each web process: {peaks} MB."])
