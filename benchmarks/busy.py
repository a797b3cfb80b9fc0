"""How a server answers beside heavy work, and its peak memory: python -m benchmarks.busy

It starts its own server, on SQLite in a scratch folder or on the empty database in DATABASE_URL.
Jobs run inside the server; with --redis, in workers on a Redis of its own. It needs Linux.
"""

import io
import json
import os
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

from PIL import Image

from benchmarks.imports import COLUMNS, invented
from benchmarks.scale.__main__ import start_jobs
from benchmarks.scale.crowd import peak_megabytes
from praca.exchange.writing import csv_chunks
from tests.processes.client import Api, Browser
from tests.processes.crowds import HEAVY_STRATEGY, slowest_read
from tests.processes.installation import PASSWORD, Site
from tests.processes.process import eventually

REPORT = {"title": "Leak", "description": "Seen.", "date_identified": "2024-01-01"}
Work = list[Callable[[], int]]  # Each gives the status of its answer.


def upload(api: Api, path: str, name: str, content: bytes, **fields: str) -> tuple[int, Any]:
    parts = [(f'name="{key}"', value.encode()) for key, value in fields.items()]
    parts.append((f'name="file"; filename="{name}"', content))
    head = "--edge\r\nContent-Disposition: form-data; {}\r\n\r\n"
    body = b"".join(head.format(about).encode() + value + b"\r\n" for about, value in parts)
    headers = {"Authorization": f"Token {api.token}", "If-Match": '"1"'}
    headers["Content-Type"] = "multipart/form-data; boundary=edge"
    connection = HTTPConnection("127.0.0.1", api.port, timeout=600)
    connection.request("POST", f"/api/v1/{path}", body + b"--edge--\r\n", headers)
    answer = connection.getresponse()
    return answer.status, json.load(answer)


def bad_body(api: Api) -> Work:
    body = dict.fromkeys(map(str, range(180_000)), 1)
    return [lambda: api.send("POST", "projects/LV/problems/", body).status]


def calculations(api: Api) -> Work:
    return [lambda: api.send("POST", "calculators/cheapest-strategy/", HEAVY_STRATEGY).status] * 8


def huge_photo(api: Api) -> Work:
    Image.new("RGBA", (8000, 8000), "teal").save(png := io.BytesIO(), "PNG")
    path = f"projects/LV/problems/{api.post('projects/LV/problems/', **REPORT)['number']}/"
    return [lambda: upload(api, f"{path}attachments/", "scan.png", png.getvalue())[0]]


def status_pdf(api: Api) -> Work:
    for n in range(199):
        inputs = {"prior": [0.4, 0.7], "goal": 0.9, "effectiveness": 0.5}
        api.post("projects/LV/campaigns/", key=f"C{n}", name=f"Campaign {n}", **inputs)
        for _ in range(3):
            api.log_run(f"projects/LV/campaigns/C{n}/")

    def settled() -> bool:
        campaigns = api.get("projects/LV/status/")["campaigns"]
        return all(each["current"] and each["outlook"] for each in campaigns)

    eventually(settled, "the figures", pause=5)
    return [lambda: api.send("GET", "projects/LV/status/pdf/").status]


def filings_during_an_import(api: Api) -> Work:
    content = b"".join(csv_chunks(COLUMNS, invented(20_000)))
    uploads = "projects/LV/uploads/"
    path = f"{uploads}{upload(api, uploads, 'old.csv', content, kind='problems')[1]['id']}/"
    eventually(lambda: api.get(path)["state"] == "ready", "the check", pause=1)
    api.send("POST", f"{path}commit/", {}, If_Match=api.send("GET", path).headers["ETag"])
    time.sleep(6)

    def sign_in() -> int:
        began, status = time.monotonic(), Browser(api.port).sign_in("operator", PASSWORD).status
        print(f"Signing in took {time.monotonic() - began:.1f} s.")
        return status

    return [*[lambda: api.send("POST", "projects/LV/problems/", REPORT).status] * 8, sign_in]


def measure(site: Site, prepare: Callable[[Api], Work]) -> None:
    server = site.serve()
    api, slowest = Api(server.port, site.praca("token", "operator").strip()), 0.0
    if not api.get("projects/")["count"]:
        api.new_campaign("LV", "operator")
    slowest_read(api, "LV")
    work, began = prepare(api), time.monotonic()
    with ThreadPoolExecutor(len(work)) as crowd:
        calls = [crowd.submit(each) for each in work]
        while not all(call.done() for call in calls):
            slowest = max(slowest, slowest_read(api, "LV"))
            time.sleep(0.1)
    print(
        f"{prepare.__name__}: {time.monotonic() - began:.1f} s, "
        f"answers {dict(Counter(call.result() for call in calls))}, slowest read {slowest:.2f} s, "
        f"server's peak {peak_megabytes(server):.0f} MB",
        flush=True,
    )
    server.kill()


if __name__ == "__main__":
    database = os.environ.get("DATABASE_URL", "")
    with tempfile.TemporaryDirectory() as home, Site(Path(home), DATABASE_URL=database) as site:
        site.account("operator", "--admin")
        if "--redis" in sys.argv:
            start_jobs(site)
        for each in (bad_body, calculations, huge_photo, status_pdf, filings_during_an_import):
            measure(site, each)
