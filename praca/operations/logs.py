"""The two log formats. Each line says which request or task it came from, and holds no secret."""

import datetime
import json
import logging
import re
from contextvars import ContextVar
from typing import Any

from django.utils.encoding import escape_uri_path
from django.utils.functional import SimpleLazyObject

current_request: ContextVar[Any] = ContextVar("request", default=None)
current_task: ContextVar[dict[str, str] | None] = ContextVar("task", default=None)

# Django and Celery put addresses into their own messages, so every text passes through these.
_SECRETS = (
    (re.compile(r"(/accounts/[\w/-]{0,40}?reset[\w-]{0,20}/)[^\s\"']+"), r"\1[hidden]"),
    (re.compile(r"\?[\w%.-]+=[^\s\"']*"), "?[hidden]"),
    (re.compile(r"://[^\s/@]*@"), "://[hidden]@"),
)
_LONGEST_PATH = 500


def without_secrets(text: str) -> str:
    for pattern, replacement in _SECRETS:
        text = pattern.sub(replacement, text)
    return text


def _user_of(request: Any) -> str:
    """Only if the request has looked its user up already: a log line makes no query."""
    user = vars(request).get("user")
    if type(user) is SimpleLazyObject:
        user = vars(request).get("_cached_user")
    return str(getattr(user, "username", ""))


def _fields(record: logging.LogRecord) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    # Django logs some responses after the middleware has returned.
    request = current_request.get() or getattr(record, "request", None)
    if request is not None and hasattr(request, "request_id"):
        path = without_secrets(escape_uri_path(request.path[:_LONGEST_PATH]))
        fields = {"request_id": request.request_id, "method": request.method, "path": path}
        if user := _user_of(request):
            fields["user"] = user
    return fields | (current_task.get() or {}) | getattr(record, "fields", {})


class Plain(logging.Formatter):
    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s")

    def formatMessage(self, record: logging.LogRecord) -> str:
        pairs = (f"{name}={value}" for name, value in _fields(record).items())
        return " ".join([super().formatMessage(record), *pairs])

    def format(self, record: logging.LogRecord) -> str:
        return without_secrets(super().format(record))


class Json(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        time = datetime.datetime.fromtimestamp(record.created, datetime.UTC)
        line = {
            "time": time.isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": without_secrets(record.getMessage()),
            **_fields(record),
        }
        if record.exc_info:
            line["exception"] = without_secrets(self.formatException(record.exc_info))
        return json.dumps(line, default=str)
