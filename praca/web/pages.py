"""What page views share: paging, and a form that calls a service."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, cast

from django.contrib import messages
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.core.paginator import Page, Paginator
from django.db.models import Q
from django.forms import ModelChoiceField
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from praca.common import idempotency
from praca.common.concealing import screen, shown
from praca.common.errors import Forbidden, Refused, Stale
from praca.web.conflicts import merge_members, reconcile
from praca.web.forms import PageForm, ProofField

View = Callable[..., HttpResponse]


def paged(request: HttpRequest, rows: Any, size: int = 50, name: str = "page") -> Page[Any]:
    """A page's second list needs another `name` in the address. Give its `pager` the same."""
    return Paginator(shown(rows), size).get_page(request.GET.get(name))


@dataclass(frozen=True)
class Done:
    url: str
    message: str


def new_form_key() -> str:
    """Sent back as `key_of_form`, so that a form that arrives twice is saved once."""
    return secrets.token_urlsafe(16)


def form_page(
    request: HttpRequest,
    form_class: type[PageForm],
    save: Callable[..., Done],
    *,
    record: Any = None,
    require: Callable[[], Any] = lambda: None,
    form_options: dict[str, Any] | None = None,
    template: str = "web/form.html",
    **context: Any,
) -> HttpResponse:
    """Show a form, and give what was typed to `save` as keywords. No refusal loses any of it.

    With `record`, `save` also gets the `version` that was on screen. `require` raises if the
    person may not do this. The template wants `title`, `button` and `back`.
    """
    options = {"project": getattr(request, "project", None), **(form_options or {})}
    context |= {"version": record and record.version, "key": new_form_key()}
    status, posted = 200, request.method == "POST"
    form = _fitted(request, form_class(request.POST if posted else None, **options))
    try:
        require()
    except Refused as refusal:
        status, context["refusal"] = 409, refusal
        if not posted:
            return render(request, template, context, status=status)
    if posted:
        seen = request.POST.get("version", "")
        # A form with no version is treated as out of date, never as current.
        version = {"version": int(seen) if seen.isdecimal() and len(seen) < 10 else 0}
        context |= version if record else {}
        status = max(status, 400)
        try:
            if form.is_valid():
                return _save(request, form, save, version if record else {})
        except ValidationError as error:
            _attach(form, error)
        except Refused as refusal:
            status, context["refusal"] = 409, refusal
        except Forbidden as refusal:
            status, context["refusal"] = 403, refusal
        except Stale as stale:
            row = getattr(form, "instance", None)
            if row := row and row.pk and type(row)._base_manager.get(pk=row.pk):
                options["instance"] = row
            labels = {name: str(field.label) for name, field in form.fields.items()}
            # A draft has no journal to show what this person left alone, so its page says.
            untouched = request.POST.get("untouched", "").split()
            typed = {
                name: each for name, each in form.cleaned_data.items() if name not in untouched
            }
            conflict = reconcile(stale, row or None, typed, labels)
            for name, (noun, link) in form.member_sets.items():
                if name in conflict.keep:
                    conflict.keep[name] = merge_members(
                        conflict.entries, noun, link, conflict.keep[name], row or None
                    )
            form = _fitted(request, form_class(**options | {"initial": conflict.keep}))
            status = 409
            # The version read with the page: anything newer has not been shown yet.
            context |= {"conflict": conflict, "version": record.version}
    return render(request, template, {**context, "form": form}, status=status)


def _offer_only_what_is_shown(form: PageForm) -> None:
    """A choice already made stays, or saving the form would undo it."""
    for name, field in form.fields.items():
        if isinstance(field, ModelChoiceField) and (rows := field.queryset) is not None:
            made = getattr(getattr(form, "instance", None), f"{name}_id", None)
            offered = shown(rows.model._base_manager.all())
            field.queryset = rows.filter(Q(pk__in=offered.values("pk")) | Q(pk=made))


def _fitted(request: HttpRequest, form: PageForm) -> PageForm:
    if screen():
        _offer_only_what_is_shown(form)
    if isinstance(field := form.fields.get("password"), ProofField):
        form.proof_field = field
        field.fit(request, form)
    return form


def _save(
    request: HttpRequest, form: PageForm, save: Callable[..., Done], version: dict[str, int]
) -> HttpResponse:
    values: dict[str, Any] = form.cleaned_data | version
    key = request.POST.get("key_of_form") or request.headers.get(idempotency.HEADER, "")
    if form.proof_field:
        values.pop("password", None)
        values["proof"] = form.proof_field.prove(request, key)
        if isinstance(values["proof"], HttpResponse):
            return values["proof"]
    if key:
        # Going back and sending the form with other values is a new request, not a retry.
        digest = idempotency.request_digest(request.path, dict(request.POST.lists()))
        answer, repeated = idempotency.once(
            cast(Any, request.user), key + digest, digest, lambda: vars(save(**values))
        )
        done = Done(**answer)
    else:
        done, repeated = save(**values), False
    once = " The form arrived twice, and was saved once." if repeated else ""
    messages.success(request, (done.message + once).strip())
    return redirect(done.url)


def _attach(form: PageForm, error: ValidationError) -> None:
    for name, found in error.update_error_dict({}).items():
        if name in form.fields or name == NON_FIELD_ERRORS:
            form.add_error(None if name == NON_FIELD_ERRORS else name, ValidationError(found))
        else:
            label = name.replace("_", " ").capitalize()
            form.add_error(None, f"{label}: {' '.join(ValidationError(found).messages)}")
