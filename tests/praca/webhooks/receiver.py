"""A receiver on loopback, which keeps what it gets and answers as it is told."""

import json
import re
import threading
from contextlib import suppress
from dataclasses import dataclass
from email.message import Message
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

# The manual's own lines check every signature here, which keeps them true.
_manual = (Path(__file__).parents[3] / "docs/reference/webhooks.md").read_text(encoding="utf-8")
_names = {}
exec(re.search(r"```python\n(.*?)```", _manual, re.S)[1], _names)


@dataclass
class Received:
    path: str
    headers: Message
    body: bytes

    def signed_by(self, secret):
        return _names["is_genuine"](secret, self.headers, self.body)


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.requests.append(Received(self.path, self.headers, body))
        self.server.reached.set()
        with suppress(OSError):
            self.server.answer(self)

    do_GET = do_POST

    def reply(self, status):
        self.send_response(status, "Private words")
        self.send_header("Location", f"{self.server.url}/elsewhere")
        self.end_headers()
        self.wfile.write(b"Private words")

    def log_message(self, *arguments):
        pass


class Receiver(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.requests, self.status, self.reached = [], 200, threading.Event()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=[0.005], daemon=True).start()
        return self

    def __exit__(self, *error):
        self.shutdown()
        self.server_close()

    def answer(self, handler):
        handler.reply(self.status)

    @property
    def payloads(self):
        return [json.loads(request.body) for request in self.requests]
