"""A client that retries as the manual says to, and the book of what it was told."""

import json
import threading
import time
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from http.client import HTTPException

from tests.processes.client import fetch
from tests.processes.process import PATIENCE

BOUNDARY = "drill-boundary-4f1c9a7e"


class Unanswered(Exception):
    """A client that does not retry was cut off. Its write may or may not have landed."""


class Rejected(Exception):
    def __init__(self, request, answer):
        super().__init__(f"{request} was answered {answer.status}: {answer.text[:300]}")
        self.status = answer.status


@dataclass(frozen=True)
class Write:
    key: str
    started: float
    seconds: float
    replayed: bool


@dataclass
class Book:
    """Kept by the clients alone, so it owes nothing to the database that it is compared with."""

    facts: list = field(default_factory=list)  # Each must be stored exactly once.
    unanswered: set = field(default_factory=set)  # The marks of failed runs that may be.
    events: dict = field(default_factory=lambda: defaultdict(list))  # By campaign, in order.
    writes: list = field(default_factory=list)
    setbacks: list = field(default_factory=list)  # Why a request had to be sent again.
    findings: list = field(default_factory=list)

    def note(self, *fact):
        self.facts.append(fact)

    def setback_counts(self):
        return Counter(list(self.setbacks))


class Client:
    """Its requests go to the servers in turn, as through a load balancer."""

    def __init__(self, drill, name):
        self.drill, self.book, self.name = drill, drill.book, name
        self.ports, self.count = list(drill.servers.ports.values()), 0
        self.lock = threading.Lock()

    def mark(self):
        """Text that no other write has."""
        with self.lock:
            self.count += 1
            return f"{self.name}-{self.count}"

    def get(self, path):
        return self.send("engineer", "GET", path)

    def post(self, user, path, etag=None, /, **body):
        return self.send(user, "POST", path, json.dumps(body), etag)

    def patch(self, user, path, etag, **body):
        return self.send(user, "PATCH", path, json.dumps(body), etag)

    def upload(self, path, etag, name, content, **fields):
        parts = [(f'name="{key}"', value.encode()) for key, value in fields.items()]
        parts.append((f'name="file"; filename="{name}"', content))
        body = b"".join(
            f"--{BOUNDARY}\r\nContent-Disposition: form-data; {head}\r\n\r\n".encode()
            + value
            + b"\r\n"
            for head, value in parts
        )
        body += f"--{BOUNDARY}--\r\n".encode()
        kind = f"multipart/form-data; boundary={BOUNDARY}"
        return self.send("engineer", "POST", path, body, etag, kind)

    def send(self, user, method, path, body=None, etag=None, kind="application/json", retry=True):
        headers = {"Authorization": f"Token {self.drill.tokens[user]}", "Content-Type": kind}
        headers |= {"If-Match": etag} if etag else {}
        headers["Idempotency-Key"] = key = f"{method} {self.mark()}"
        started = time.monotonic()
        while not (answer := self._attempt(method, path, body, headers)):
            if not retry:
                raise Unanswered
            if time.monotonic() > started + PATIENCE:
                raise TimeoutError(f"{method} {path} was never answered.")
            time.sleep(0.1)
        if method != "GET":
            replayed = "Idempotent-Replayed" in answer.headers
            self.book.writes.append(Write(key, started, time.monotonic() - started, replayed))
        return answer

    def _attempt(self, method, path, body, headers):
        """The answer, or None if the request should be sent again."""
        self.ports = [*self.ports[1:], self.ports[0]]
        try:
            answer = fetch(self.ports[0], f"/api/v1/{path}", method, body, headers)
        except ConnectionRefusedError:
            setback = "no server"
        except (OSError, HTTPException):
            setback = "cut off"
        else:
            if answer.status < 300:
                return answer
            if answer.status == 409 and self.drill.disk.cause in answer.text:
                setback = "disk full"
            elif answer.status < 500:
                raise Rejected(f"{method} {path}", answer)
            elif (setback := str(answer.status)) != "503":
                self.book.findings.append(f"A request was answered {answer.status}.")
        self.book.setbacks.append(setback)
        return None
