"""Read the waiting records in turn, then sign those that were marked with one proof.

The progress travels in the address, sealed for one person. Only the page that shows a record
makes the link that marks it, so nothing can be signed that was not shown.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import messages
from django.core import signing
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.text import Truncator

from praca.accounts.forms import SignatureForm
from praca.common.errors import Forbidden, Refused
from praca.common.wording import several
from praca.inbox.rows import inbox_of
from praca.inbox.services import GONE, Marked, in_full, sign_several
from praca.inbox.signable import signable_named
from praca.journal.signing import Proof
from praca.projects.decorators import ProjectRequest
from praca.projects.roles import Role
from praca.web.pages import Done, View, form_page

MOST_AT_ONCE = 20
HOURS = 8


def _salt(request: ProjectRequest, route: str) -> str:
    return f"{route}.{request.user.pk}"


def _address(request: ProjectRequest, route: str, **progress: Any) -> str:
    sealed = signing.dumps(progress, salt=_salt(request, route), compress=True)
    return f"{reverse(route)}?at={sealed}"


def _with_progress(view: Callable[..., HttpResponse]) -> View:
    """Gives the view what `_address` sealed. With none, it starts from the inbox."""

    @wraps(view)
    def inner(request: ProjectRequest) -> HttpResponse:
        if "at" not in request.GET:
            return _start(request)
        assert request.resolver_match
        salt = _salt(request, request.resolver_match.view_name)
        try:
            progress = signing.loads(request.GET["at"], salt=salt, max_age=HOURS * 3600)
        except signing.BadSignature:
            cause = f"That link is someone else’s, incomplete, or over {HOURS} hours old."
            messages.error(request, f"{cause} It signed nothing.")
            return redirect("home")
        return view(request, **progress | {"marked": [Marked(*m) for m in progress["marked"]]})

    return inner


def _start(request: ProjectRequest) -> HttpResponse:
    waiting = [(row.signable, row.pk) for row in inbox_of(request.user) if row.signable]
    if not waiting:
        return render(request, "inbox/nothing_to_sign.html")
    to_read = waiting[:MOST_AT_ONCE]
    return redirect(
        _address(request, "sign_several", to_read=to_read, marked=[], total=len(to_read))
    )


@_with_progress
def read_next(
    request: ProjectRequest, to_read: list[Any], marked: list[Marked], total: int
) -> HttpResponse:
    (name, pk), *rest = to_read

    def finish(marked: list[Marked]) -> str:
        return _address(request, "confirm_signatures", marked=marked) if marked else reverse("home")

    def onward(marked: list[Marked]) -> str:
        if not rest:
            return finish(marked)
        return _address(request, "sign_several", to_read=rest, marked=marked, total=total)

    context = {
        "place": total - len(rest),
        "total": total,
        "marked": len(marked),
        "skip": onward(marked),
        "finish": finish(marked),
    }
    kind = signable_named(name)
    try:
        record = kind.find(request.user, pk)
        request.project, request.roles = record.project, record.project.roles_of(request.user)
        context |= {"title": kind.title(record), "record_url": record.get_absolute_url()}
        reading = kind.read(request.user, request.roles, record)
    except Http404:
        context |= {"title": "Sign several", "refusal": GONE}
    except (Forbidden, Refused) as refusal:
        context["refusal"] = in_full(refusal)
    else:
        meaning, short = kind.meaning(record), Truncator(str(record)).chars(60)
        seen = (name, pk, record.project_id, short, record.version)
        marks = [(role, onward([*marked, Marked(*seen, role, meaning)])) for role in reading.roles]
        context |= reading.context | {"reading": reading, "meaning": meaning, "marks": marks}
    return render(request, "inbox/read.html", context)


def _named(request: ProjectRequest, marked: Marked) -> dict[str, Any]:
    kind = signable_named(marked.kind)
    line = {"title": marked.name, "role": Role(marked.role).label, "meaning": marked.meaning}
    try:
        record = kind.find(request.user, marked.pk)
    except Http404:
        return line
    return line | {"title": kind.title(record), "url": record.get_absolute_url()}


@_with_progress
def confirm(request: ProjectRequest, marked: list[Marked]) -> HttpResponse:
    def save(proof: Proof) -> Done:
        refusals = sign_several(request.user, marked, proof)
        short = [Truncator(each).chars(300) for each in refusals]
        address = _address(request, "signing_result", marked=marked, refusals=short)
        return Done(address, "")

    title = f"Sign {several(len(marked), 'record')}"
    return form_page(
        request,
        SignatureForm,
        save,
        template="inbox/confirm.html",
        lines=[_named(request, each) for each in marked],
        title=title,
        button=title,
        back=reverse("home"),
    )


@_with_progress
def result(request: ProjectRequest, marked: list[Marked], refusals: list[str]) -> HttpResponse:
    lines = [
        _named(request, each) | {"refusal": refusal}
        for each, refusal in zip(marked, refusals, strict=True)
    ]
    context = {
        "signed": [line for line in lines if not line["refusal"]],
        "refused": [line for line in lines if line["refusal"]],
    }
    return render(request, "inbox/result.html", context)
