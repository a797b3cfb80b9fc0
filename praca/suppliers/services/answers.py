"""The supplier's side: written by its guest, or recorded by a member from paper."""

import datetime
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.shortcuts import get_object_or_404
from django.utils import timezone

from praca.accounts.models import User
from praca.attachments.incoming import Incoming
from praca.attachments.receiving import Receiver
from praca.attachments.services import file_values
from praca.attachments.stores import store
from praca.common.validation import required_text
from praca.guests.access import writing_as_guest
from praca.journal import services as journal
from praca.suppliers import permissions
from praca.suppliers.models import Answer, AnswerFile, RequestState, SupplierRequest
from praca.suppliers.selectors import requests_of_guest
from praca.suppliers.services.requests import current


class Send(models.TextChoices):
    NOTHING = "draft", "Only save the draft"
    CONTAINMENT = "containment", "Send the containment"
    ANSWER = "answer", "Send the full answer"


@contextmanager
def _answering(user: User, request: SupplierRequest) -> Iterator[tuple[SupplierRequest, bool]]:
    """Yields the request under the lock, and whether the user is a member, copying from paper."""
    if request.project.roles_of(user):
        with current(user, request, permissions.require_may_record) as request:
            yield request, True
        return
    with writing_as_guest(user, request.problem):
        get_object_or_404(requests_of_guest(user), pk=request.pk)
        # Without its fetched rounds and files, which the write would leave behind.
        request = SupplierRequest.objects.get(pk=request.pk)
        permissions.require_with_supplier(request)
        yield request, False


def write_answer(
    user: User,
    request: SupplierRequest,
    version: int,
    send: str = Send.NOTHING,
    received_on: datetime.date | None = None,
    **steps: Any,
) -> SupplierRequest:
    """Saves the steps given, and then sends what `send` says. Only a member gives `received_on`."""
    with _answering(user, request) as (request, on_paper):
        answer = request.answer
        # A new date or another file is no conflict.
        journal.require_row_seen(request, version, answer)
        journal.update(user, "answer.drafted", answer, steps, allowed=Answer.STEPS, subject=request)
        if Send(send) == Send.NOTHING:
            return request
        _require_filled(answer, Answer.NEEDED if send == Send.ANSWER else ("containment",))
        day = _day_received(request, received_on) if on_paper else timezone.localdate()
        contained = {
            "containment": answer.containment,
            "contained_on": min(day, request.contained_on or day),
            # If its date or its words came on paper, it must not pass for the supplier's own.
            "containment_on_paper": on_paper or request.containment_on_paper,
        }
        if send == Send.CONTAINMENT:
            journal.update(user, "supplier_request.contained", request, contained)
            return request
        sent = {"sent_on": day, "sent_by": user, "on_paper": on_paper}
        journal.update(user, "answer.sent", answer, sent, subject=request)
        first = request.contained_on is None or day < request.contained_on
        values = {"state": RequestState.ANSWERED} | (contained if first else {})
        journal.update(user, "supplier_request.answered", request, values)
        return request


def _require_filled(answer: Answer, steps: Sequence[str]) -> None:
    if blank := [name for name in steps if not getattr(answer, name).strip()]:
        raise ValidationError(dict.fromkeys(blank, "Fill this in before sending."))


def _day_received(request: SupplierRequest, day: datetime.date | None) -> datetime.date:
    asked_on = (request.sent_back and request.sent_back.decided_on) or request.raised_on
    if day is None or not asked_on <= day <= timezone.localdate():
        message = f"Give the day it arrived: from {asked_on}, when it was asked for, to today."
        raise ValidationError({"received_on": message})
    return day


def send_ahead(request: SupplierRequest, receiver: Receiver) -> None:
    """Get the files into a bucket before any lock is taken, unless they will be refused."""
    if store().remote and request.with_supplier:
        receiver.send_ahead(Incoming.send)


def attach_evidence(
    user: User, request: SupplierRequest, files: Sequence[Incoming], caption: str = ""
) -> list[AnswerFile]:
    """All of these, or none."""
    with _answering(user, request) as (request, _):
        place = {"request": request, "round": request.answer.round}
        rows = [AnswerFile(**place, **file_values(user, each, caption)) for each in files]
        for row in rows:
            if request.files.filter(name=row.name, sha256=row.sha256, removed=False).exists():
                raise ValidationError({"file": f"“{row}” is attached already."})
            journal.create(user, "evidence.added", row, subject=request)
        # After all that could refuse them, and before the records commit.
        for file in files:
            file.keep()
        return rows


def strike_evidence(user: User, file: AnswerFile, reason: str) -> AnswerFile:
    with _answering(user, file.request) as (request, _):
        file = request.files.get(pk=file.pk)
        permissions.require_may_strike(user, request, file)
        action, reason = "evidence.struck_out", required_text("reason", reason)
        journal.update(user, action, file, {"removed": True}, subject=request, reason=reason)
        return file
