"""Issuing the status report of the large project, on a server that has done nothing else."""

import time
from collections.abc import Callable

from benchmarks.scale.crowd import peak_megabytes
from tests.processes.client import Answer, Api
from tests.processes.installation import PASSWORD, Site
from tests.processes.process import eventually

_STATUS = "projects/LV/status/"


def _timed(name: str, request: Callable[[], Answer]) -> str:
    began, answer = time.monotonic(), request()
    if answer.status >= 300:
        raise RuntimeError(f"{name}: {answer.status} {answer.text[:200]}")
    return f"{name} {time.monotonic() - began:.1f} s"


def issuing(site: Site) -> str:
    """A line that says how it went."""
    server = site.serve()
    api = Api(server.port, site.praca("token", "sma").strip())

    def settled() -> bool:
        return all(each["current"] and each["outlook"] for each in api.get(_STATUS)["campaigns"])

    def issue(fingerprint: str) -> Callable[[], Answer]:
        body = {"password": PASSWORD, "fingerprint": fingerprint}
        return lambda: api.send("POST", f"{_STATUS}reports/", body)

    def write() -> None:
        api.post("projects/LV/problems/LV-0001/comments/", text="Noted.")

    eventually(settled, "the figures", pause=1)
    write()
    parts = [_timed("computing the status", lambda: api.send("GET", _STATUS))]
    parts.append(_timed("reading it again", lambda: api.send("GET", _STATUS)))
    parts.append(_timed("its PDF", lambda: api.send("GET", f"{_STATUS}pdf/")))
    parts.append(_timed("issuing", issue(api.get(_STATUS)["fingerprint"])))
    eventually(lambda: api.get(f"{_STATUS}reports/")["results"][0]["pdf_sha256"], "its files")
    seen = api.get(_STATUS)["fingerprint"]
    write()
    parts.append(_timed("issuing after a write", issue(seen)))
    peak = peak_megabytes(server)
    server.kill()
    return f"Status: {', '.join(parts)}; peak memory of the web process: {peak:.0f} MB."
