"""Crowds of slow requests, and the proof that a server goes on answering beside them."""

import time
from concurrent.futures import ThreadPoolExecutor

from tests.processes.client import fetch

# About two seconds of work.
HEAVY_STRATEGY = {
    "subsystems": [
        {"prior": 0.5 + n / 300, "effectiveness": 0.005 * (1 + n / 50), "cost": 1 + n * 0.137}
        for n in range(50)
    ],
    "system": {"effectiveness": 0.005, "cost": 65},
    "goal": 0.99,
}


def slowest_read(api, project):
    """Seconds for the slowest of the health check and two lists."""
    reads = [
        lambda: fetch(api.port, "/healthz"),
        lambda: api.send("GET", "projects/"),
        lambda: api.send("GET", f"projects/{project}/problems/"),
    ]
    seconds = []
    for read in reads:
        began = time.monotonic()
        assert read().status == 200
        seconds.append(time.monotonic() - began)
    return max(seconds)


def assert_turned_away(answer):
    assert (answer.status, answer.headers["Retry-After"]) == (503, "10"), answer.text
    assert '"busy"' in answer.text


def calculate_in_a_crowd(api, project, size=8):
    """Gives the answers that were worked out, and the times of reads while they were."""
    path, reads = "calculators/cheapest-strategy/", []
    with ThreadPoolExecutor(size) as crowd:
        calls = [crowd.submit(api.send, "POST", path, HEAVY_STRATEGY) for _ in range(size)]
        while not all(call.done() for call in calls):
            reads.append(slowest_read(api, project))
            time.sleep(0.2)
    answers = [call.result() for call in calls]
    for answer in answers:
        if answer.status != 200:
            assert_turned_away(answer)
    return [answer.json for answer in answers if answer.status == 200], reads
