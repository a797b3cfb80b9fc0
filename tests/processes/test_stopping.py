"""A server's stop, with its log in JSON."""

import json
import socket
from contextlib import closing
from http.client import HTTPConnection

from tests.processes.client import fetch
from tests.processes.process import PATIENCE, eventually


def test_sigterm_lets_a_request_in_flight_finish(migrated_site):
    migrated_site.environment |= {
        "PRACA_LOG_FORMAT": "json",
        "PRACA_LOG_LEVEL": "info",
        "PRACA_SWEEP_SECOND": "1",
    }
    server = migrated_site.serve()
    port = server.port
    eventually(lambda: fetch(port, "/readyz").text == "ready\n", "the embedded worker")

    def refuses():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) != 0

    with (
        closing(HTTPConnection("127.0.0.1", port, timeout=PATIENCE)) as idle,
        closing(HTTPConnection("127.0.0.1", port, timeout=PATIENCE)) as slow,
    ):
        idle.request("GET", "/healthz")
        idle.getresponse().read()
        slow.request("POST", "/api/v1/projects/", b"{", {"Content-Length": "2"})
        server.child.terminate()
        eventually(refuses, "the port to close")
        slow.send(b"}")
        answer = slow.getresponse()
        assert (answer.status, json.load(answer)["code"]) == (401, "not_authenticated")
        assert server.child.wait(PATIENCE) == 0

    warning, request = (json.loads(line) for line in server.output.splitlines() if line[0] == "{")
    assert warning["message"].endswith("Did you mean PRACA_SWEEP_SECONDS?")
    assert (request["request_id"], request["status"]) == (answer.headers["X-Request-ID"], 401)
