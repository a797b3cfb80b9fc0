"""The team's side of a request: raising, changing, judging and cancelling it."""

import datetime
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Max
from django.utils import timezone

from praca.accounts.models import User
from praca.common.errors import Refused
from praca.common.models import assign
from praca.common.validation import required_text, validate_fields
from praca.guests.services import share_report
from praca.journal import services as journal
from praca.journal.signing import Proof
from praca.problems.models import Problem
from praca.problems.permissions import ReportPermissions
from praca.problems.services.locking import locked
from praca.projects.roles import Role
from praca.projects.slots import sign_as
from praca.suppliers import permissions
from praca.suppliers.models import Answer, RequestState, SupplierRequest
from praca.suppliers.models.request import MEANING, STEP
from praca.suppliers.notices import tell_supplier
from praca.suppliers.selectors import present_guests

Rule = Callable[[ReportPermissions, SupplierRequest], None]


def raise_request(
    user: User, problem: Problem, share: bool = False, **values: Any
) -> SupplierRequest:
    """With `share`, the supplier's guests who have no share of the report get sections A and B."""
    with locked(user, problem) as standing:
        permissions.require_may_raise(standing)
        problem, project = standing.problem, standing.problem.project
        sequence = project.supplier_requests.aggregate(last=Max("sequence", default=0))["last"] + 1
        request = SupplierRequest(project=project, problem=problem, raised_by=user)
        request.sequence, request.number = sequence, f"{project.key}-SR{sequence:03}"
        assign(request, {"raised_on": timezone.localdate()} | values, request.FIELDS)
        request.first_containment_due = request.containment_due
        request.first_answer_due = request.answer_due
        _check_new(request)
        journal.create(user, "supplier_request.raised", request)
        journal.create(user, "answer.opened", Answer(request=request, round=1), subject=request)
        _note_on_report(user, "raised", request)
        if share:
            _share(user, request)
        _tell_of_request(request)
        return request


def _check_new(request: SupplierRequest) -> None:
    given = [field for field in request._meta.fields if field.name in request.FIELDS]
    validate_fields(request, request.project_id, given)
    problem, supplier = request.problem, request.project.suppliers.get(pk=request.supplier_id)
    if supplier.retired:
        raise ValidationError({"supplier": f"{supplier} is retired."})
    if twin := problem.supplier_requests.unfinished().filter(supplier=supplier).first():
        raise ValidationError({"supplier": f"{twin} to {supplier} is not finished yet."})
    if request.raised_on < problem.found_on:
        raise ValidationError({"raised_on": f"The problem was found later, on {problem.found_on}."})


def _share(user: User, request: SupplierRequest) -> int:
    sharing = request.problem.shares.filter(ended=False).values("user")
    guests = list(present_guests(request.supplier).exclude(pk__in=sharing))
    try:
        for guest in guests:
            share_report(user, request.problem, guest)
    except ValidationError as error:
        raise ValidationError({"share": error.messages}) from error
    return len(guests)


def _tell_of_request(request: SupplierRequest) -> None:
    headline = f"{request}: corrective action is requested on {request.problem}"
    tell_supplier(request, headline, request.asked, once="raised")


def _note_on_report(user: User, what: str, request: SupplierRequest) -> None:
    about = f"{request}, to {request.supplier}"
    journal.note(
        user, f"report.supplier_request_{what}", request.problem, reason=about, advance=True
    )


@contextmanager
def current(user: User, request: SupplierRequest, require: Rule) -> Iterator[SupplierRequest]:
    """The request as it stands under the project's lock."""
    with locked(user, request.problem) as standing:
        request = SupplierRequest.objects.get(pk=request.pk)
        request.problem = standing.problem
        require(standing, request)
        yield request


def share_with_supplier(user: User, request: SupplierRequest) -> SupplierRequest:
    with current(user, request, permissions.require_may_change) as request:
        if not _share(user, request):
            raise Refused(f"{request.supplier} has no guest who lacks a share of the report.")
        _tell_of_request(request)
        return request


def change_request(
    user: User, request: SupplierRequest, version: int, reason: str = "", **values: Any
) -> SupplierRequest:
    """What is asked, and by when. The first dates stay, and the scorecard goes by them."""
    with current(user, request, permissions.require_may_change) as request:
        # A draft that the supplier saved meanwhile is no conflict.
        journal.require_row_seen(request, version, request)
        reason, allowed = required_text("reason", reason), ["asked", *request.DUE]
        if request.containment_due and not values.get("containment_due", True):
            raise ValidationError({"containment_due": "Move this date. It cannot be taken away."})
        if not request.containment_due and values.get("containment_due"):
            values["first_containment_due"] = values["containment_due"]
            allowed.append("first_containment_due")
        action = "supplier_request.changed"
        if journal.update(user, action, request, values, allowed=allowed, reason=reason):
            tell_supplier(request, f"{request} was changed", reason)
        return request


def send_back(
    user: User, request: SupplierRequest, version: int, reason: str, answer_due: datetime.date
) -> SupplierRequest:
    """The next round starts from a copy of this one."""
    with current(user, request, permissions.require_may_send_back) as request:
        request.check_version(version)
        reason, last = required_text("reason", reason), request.answer
        same = request.problem.supplier_requests.filter(supplier=request.supplier_id)
        if twin := same.filter(state=RequestState.OPEN).first():
            raise Refused(f"{twin} is with the supplier. Wait for its answer, or cancel it.")
        if answer_due < timezone.localdate():
            raise ValidationError({"answer_due": "Give today or a later date."})
        _decide(user, request, Answer.Outcome.SENT_BACK, sent_back_because=reason)
        words = {name: getattr(last, name) for name in Answer.STEPS}
        draft = Answer(request=request, round=last.round + 1, **words)
        journal.create(user, "answer.opened", draft, subject=request)
        values = {"state": RequestState.OPEN, "answer_due": answer_due}
        if request.containment_due:  # It came with the answer, so its date must not be in the way.
            values["containment_due"] = min(request.containment_due, answer_due)
        journal.update(user, "supplier_request.sent_back", request, values, reason=reason)
        tell_supplier(request, f"Your answer to {request} was sent back", reason)
        return request


def accept(user: User, request: SupplierRequest, version: int, proof: Proof) -> SupplierRequest:
    with current(user, request, permissions.require_may_accept) as request:
        request.check_version(version)
        _decide(user, request, Answer.Outcome.ACCEPTED)
        signed: Any = {"meaning": MEANING, "content": request.signed_content}
        writers = permissions.writers_of(request)
        sign_as(user, proof, request, step=STEP, role=Role.SMA, authors=writers, **signed)
        journal.update(user, "supplier_request.accepted", request, {"state": RequestState.ACCEPTED})
        _note_on_report(user, "accepted", request)
        tell_supplier(request, f"Your answer to {request} was accepted")
        return request


def _decide(user: User, request: SupplierRequest, outcome: str, **values: Any) -> None:
    values |= {"outcome": outcome, "decided_on": timezone.localdate()}
    journal.update(user, "answer.judged", request.answer, values, subject=request)


def cancel(user: User, request: SupplierRequest, version: int, reason: str) -> SupplierRequest:
    with current(user, request, permissions.require_may_cancel) as request:
        journal.require_row_seen(request, version, request)
        reason = required_text("reason", reason)
        values = {"state": RequestState.CANCELLED, "cancelled_because": reason}
        journal.update(user, "supplier_request.cancelled", request, values, reason=reason)
        _note_on_report(user, "cancelled", request)
        tell_supplier(request, f"{request} was cancelled", reason)
        return request
