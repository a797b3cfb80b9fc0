"""Notifying the customer, asking for their approval, and taking their answer."""

import datetime
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError
from django.shortcuts import get_object_or_404
from django.utils import timezone

from praca.accounts.models import User
from praca.common.errors import Forbidden, Refused
from praca.common.validation import required_text
from praca.customers import subjects
from praca.customers.models import MEANINGS, Answer, CustomerApproval, Party
from praca.customers.subjects import Subject
from praca.guests.access import shares_of, writing_as_guest
from praca.guests.models import Share
from praca.guests.notices import tell_guest
from praca.guests.services import share_report
from praca.journal import services as journal
from praca.journal import signing
from praca.journal.signing import Proof
from praca.problems.choices import ReportState
from praca.problems.models import Attachment, Deadline, Problem
from praca.problems.permissions import ReportPermissions
from praca.problems.services.deadlines import record_met
from praca.problems.services.editing import check_not_before_found
from praca.problems.services.locking import locked
from praca.problems.workflow import LIAISON as LIAISON
from praca.projects.access import require_role
from praca.projects.roles import ASSURANCE, Role
from praca.projects.slots import is_independent_sma, sign_as


def notify_customer(user: User, problem: Problem, guest: User, message: str = "") -> Share:
    """Shares sections A and B with their guest, and stops the clock."""
    with locked(user, problem) as standing:
        require_role(standing.roles, LIAISON)
        if standing.problem.state == ReportState.VOID:
            raise Refused("This report is void.")
        share = _notified(user, standing.problem, guest)
        tell_guest(share, f"{user} notifies you of {problem}", message)
        why = f"{guest}: {message}" if message else str(guest)
        journal.note(user, "report.customer_notified", standing.problem, reason=why)
        return share


def _notified(user: User, problem: Problem, guest: User) -> Share:
    if problem.project.suppliers.filter(
        guest_rows__guest=guest, guest_rows__removed=False
    ).exists():
        raise ValidationError({"guest": f"{guest} answers for a supplier."})
    try:
        share = shares_of(guest).filter(problem=problem).first() or share_report(
            user, problem, guest
        )
    except ValidationError as error:
        raise ValidationError({"guest": error.messages}) from error
    _stop_clock(user, problem, timezone.localdate(), f"Shared with {guest}.")
    return share


def _stop_clock(user: User, problem: Problem, day: datetime.date, note: str) -> None:
    for clock in problem.deadlines.running().filter(kind=Deadline.Kind.NOTIFICATION):
        record_met(user, clock, clock.version, day, note)


@contextmanager
def _about(
    user: User, subject: Subject, version: int
) -> Iterator[tuple[ReportPermissions, Subject]]:
    """`version` is the subject's."""
    with locked(user, subjects.report_of(subject)) as standing:
        require_role(standing.roles, LIAISON)
        if isinstance(subject, Problem):
            subject = standing.problem
            subject.check_version(version)
        else:
            subject = _afresh(subject)
            journal.require_seen(subject, version)
        subjects.require_due(subject)
        yield standing, subject


def _new(user: User, subject: Subject, **values: Any) -> CustomerApproval:
    """It takes the place of any request that is still waiting."""
    links = subjects.links_to(subject)
    for earlier in CustomerApproval.objects.waiting().filter(**links):
        lapse(user, earlier, "It was replaced.")
    return CustomerApproval(
        project=links["problem"].project,
        terms=subjects.terms_of(subject),
        entered_by=user,
        entered_on=timezone.localdate(),
        **links,
        **values,
    )


def lapse(user: Any, row: CustomerApproval, reason: str) -> None:
    signing.supersede(user, row, [row.step], reason)
    journal.update(user, "customer_approval.lapsed", row, {"lapsed": True}, reason=reason)


def ask_customer(user: User, subject: Subject, version: int, guest: User) -> CustomerApproval:
    with _about(user, subject, version) as (standing, subject):
        problem = standing.problem
        # Someone who was a member before they were a guest.
        if guest.pk in standing.authors or subject.signatures.filter(signer=guest).exists():
            raise ValidationError({"guest": f"{guest} wrote or signed this for the team."})
        share, row = _notified(user, problem, guest), _new(user, subject, guest=guest)
        journal.create(user, "customer_approval.asked", row)
        journal.note(user, "report.customer_asked", problem, reason=f"{row.about}: {guest}")
        tell_guest(share, f"{problem} waits for your approval", row.about, anchor="customer")
        return row


def require_may_record(standing: ReportPermissions) -> None:
    require_role(standing.roles, ASSURANCE)
    if not is_independent_sma(standing.user, standing.roles, standing.authors):
        raise Forbidden("You wrote in this report, so someone else must record this for S&MA.")


def record_letter(
    user: User,
    subject: Subject,
    version: int,
    proof: Proof,
    letter: Attachment,
    answerer: str,
    answered_on: datetime.date,
    comment: str = "",
) -> CustomerApproval:
    """S&MA signs that the customer approved in writing. The letter is a file of the report."""
    with _about(user, subject, version) as (standing, subject):
        require_may_record(standing)
        problem = standing.problem
        if not problem.attachments.filter(pk=letter.pk, removed=False).exists():
            raise ValidationError(
                {"letter": "Choose a file of this report that is not struck out."}
            )
        check_not_before_found(problem, {"answered_on": answered_on}, "answered_on")
        links = subjects.links_to(subject)
        refusals = CustomerApproval.objects.filter(answer=Answer.DECLINED, **links)
        if refusal := refusals.filter(answered_on__gt=answered_on).last():
            message = f"The customer declined later, on {refusal.answered_on}."
            raise ValidationError({"answered_on": message})
        answerer = required_text("answerer", answerer, "Say who signed the letter.")
        given = {"answerer": answerer, "answered_on": answered_on, "comment": comment}
        row = _new(user, subject, answer=Answer.APPROVED, letter=letter, **given)
        journal.create(user, "customer_approval.recorded", row)
        signed: dict[str, Any] = {"meaning": MEANINGS[row.step], "content": row.signed_content}
        sign_as(
            user, proof, row, step=row.step, role=Role.SMA, authors=problem.all_authors, **signed
        )
        journal.note(user, "report.customer_approved_by_letter", problem, reason=row.about)
        _stop_clock(user, problem, answered_on, "No later than their letter.")
        subjects.approve(user, _afresh(subject))
        return row


def _afresh(subject: Subject) -> Subject:
    return type(subject).objects.get(pk=subject.pk)


def require_answerable(row: CustomerApproval) -> None:
    if row.lapsed or row.answer:
        raise Refused("This request has lapsed." if row.lapsed else "You have answered this.")
    subjects.require_due(row.subject)
    if subjects.terms_of(row.subject) != row.terms:
        raise Refused("The report has changed since you were asked. The team must ask again.")


def answer_request(
    user: User, row: CustomerApproval, version: int, proof: Proof, answer: str, comment: str = ""
) -> CustomerApproval:
    """For the guest who was asked. After a refusal the team revises it, or asks again."""
    with writing_as_guest(user, row.problem):
        row = get_object_or_404(CustomerApproval, pk=row.pk, guest=user)
        require_answerable(row)
        row.check_version(version)
        if answer not in Answer.values:
            raise ValidationError({"answer": "Choose approved or declined."})
        if answer == Answer.DECLINED:
            comment = required_text("comment", comment, "Say why you decline.")
        given = {
            "answerer": str(user)[:200],
            "answered_on": timezone.localdate(),
            "comment": comment,
        }
        journal.update(user, f"customer_approval.{answer}", row, {"answer": answer, **given})
        signed: dict[str, Any] = {"meaning": MEANINGS[row.step], "content": row.signed_content}
        signing.sign(user, proof, row, step=row.step, role=Party.CUSTOMER, **signed)
        why = f"{row.about}: {row.comment}" if row.comment else row.about
        journal.note(user, f"report.customer_{answer}", row.problem, reason=why)
        if answer == Answer.APPROVED:
            subjects.approve(user, _afresh(row.subject))
        return row
