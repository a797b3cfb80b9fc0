"""Sends each method to each address, and notes the tables that it writes."""

import json
import re
from contextlib import contextmanager

from django.db import connection
from django.urls import resolve

from tests.praca.web.addresses import PUBLIC

READS, WRITES = ("GET", "HEAD", "OPTIONS"), ("POST", "PUT", "PATCH", "DELETE")
# For a route that reads its body before it checks the role.
BODIES = {"api-dissents-answer": {"answer": "No."}}


@contextmanager
def tables_written():
    def note(execute, sql, *rest):
        if match := re.match(r'(?:INSERT.*? INTO|UPDATE|DELETE FROM) "?(\w+)', sql):
            written.add(match[1])
        return execute(sql, *rest)

    written = set()
    with connection.execute_wrapper(note):
        yield written


def methods_for(view, met):
    """All of them, once. After that, those that shared code does not answer in the view's place."""
    family = getattr(view, "cls", "pages")
    if family not in met or (family != "pages" and not hasattr(view, "actions")):
        met.add(family)
        return (*WRITES, *READS)
    own = {name.upper() for name in getattr(view, "actions", ("get", "post"))} - {"HEAD"}
    return sorted(own, reverse=True)


def walk(addresses, page, token, api_reads=True):
    met = set()
    for url in sorted(set(addresses) - PUBLIC):
        client, route = token if url.startswith("/api/") else page, resolve(url)
        body = json.dumps(BODIES[route.url_name]) if route.url_name in BODIES else ""
        headers = {"If-Match": '"1"'} if client is token else {}
        for method in methods_for(route.func, met):
            if client is token and method in READS and not api_reads:
                continue
            with tables_written() as written:
                response = client.generic(method, url, body, "application/json", headers=headers)
            # A page with no form answers a POST as it does a GET.
            shown = client is page and response.status_code == 200 and not written
            yield url, method, response, written, shown
            if shown and method == "POST":
                break
