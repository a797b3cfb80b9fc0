"""A write that was saved, but may be a slip, says so in `warnings`."""

from rest_framework.response import Response

WARNINGS = "warnings"


def with_warnings(response: Response, warnings: list[str]) -> Response:
    if warnings:
        response.data[WARNINGS] = warnings
    return response
