"""How a picker gets its choices: it asks for its own page again, and the widget answers.

So it has exactly the permissions and the choices of its form, and no form needs an address for it.
"""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any
from urllib.parse import unquote

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.cache import add_never_cache_headers

_request: ContextVar[HttpRequest | None] = ContextVar("request", default=None)


class ChoicesFound(Exception):
    """Ends the drawing of the page, of which nothing more is wanted."""

    def __init__(self, answer: dict[str, Any]) -> None:
        self.answer = answer


class AnswerPickers:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        token = _request.set(request)
        try:
            return self.get_response(request)
        finally:
            _request.reset(token)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, ChoicesFound):
            return None
        response = JsonResponse(error.answer)
        add_never_cache_headers(response)
        return response


def text_asked_of(picker_id: str) -> str | None:
    """What was typed, if this request is that picker's."""
    request = _request.get()
    if request and request.method == "GET" and request.headers.get("X-Picker") == picker_id:
        return unquote(request.headers.get("X-Picker-Text", ""))
    return None


def where_to_ask() -> dict[str, Any]:
    """The request that draws the picker, which may be for only a part of the page."""
    if (request := _request.get()) is None:
        return {}
    return {"address": request.get_full_path(), "partial": "HX-Request" in request.headers}
