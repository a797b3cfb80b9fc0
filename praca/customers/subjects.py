"""The three things that a customer approves: what each shows them, and what their approval does."""

from typing import Any

from praca.accounts.models import User
from praca.articles.models import ArticleDecision
from praca.articles.services.dispositions import put_in_force
from praca.common.errors import Refused
from praca.journal import services as journal
from praca.printing.blocks import pairs
from praca.problems.class_rules import CustomerSlot
from praca.problems.guards import reasons_to_send_back
from praca.problems.models import Problem, Waiver
from praca.problems.services.moves import move_on_if_signed
from praca.problems.services.waivers import approve_waiver
from praca.problems.waiver_permissions import why_unsignable

Subject = Problem | Waiver | ArticleDecision

OF_REPORT = (
    "title",
    "report_class",
    "item",
    "unit",
    "identifier",
    "lot_affected",
    "quantity_affected",
    "description",
    "measured",
    "specified",
)


def awaiting(problem: Problem) -> list[Subject]:
    """Those that the whole team has signed."""
    due = {"customer_approval": CustomerSlot.DUE}
    own = [problem] if problem.customer_approval == CustomerSlot.DUE else []
    return [*own, *problem.waivers.filter(**due), *problem.article_decisions.filter(**due)]


def report_of(subject: Subject) -> Problem:
    return subject if isinstance(subject, Problem) else subject.problem


def links_to(subject: Subject) -> dict[str, Any]:
    """The values by which an approval names it."""
    return {
        "problem": report_of(subject),
        "waiver": subject if isinstance(subject, Waiver) else None,
        "decision": subject if isinstance(subject, ArticleDecision) else None,
    }


def terms_of(subject: Subject) -> list[list[str]]:
    """All that the customer sees and signs, whichever sections are shared with them."""
    terms = pairs(report_of(subject), OF_REPORT)
    if isinstance(subject, Waiver):
        units = ", ".join(map(str, subject.units))
        terms += [
            ("Waiver", str(subject)),
            ("Units covered", units),
            *pairs(subject, Waiver.FIELDS),
        ]
    elif isinstance(subject, ArticleDecision):
        articles = ", ".join(each["name"] for each in subject.articles)
        terms += [("Articles", articles), *pairs(subject, ("disposition", "statement"))]
    else:
        terms += pairs(subject, ("disposition", "disposition_rationale"))
    return [[label, value] for label, value in terms if value]


def require_due(subject: Subject) -> None:
    if subject.customer_approval == CustomerSlot.NEEDED:
        raise Refused("The customer is asked last. The team and the board have yet to sign this.")
    if subject.customer_approval != CustomerSlot.DUE:
        raise Refused("This does not wait for the customer’s approval.")
    # A guest reads these too, so they say nothing of the cause.
    if isinstance(subject, Waiver) and why_unsignable(subject, subject.problem):
        raise Refused("This waiver can no longer be approved. The team must withdraw it.")
    problem = report_of(subject)
    if problem.is_misclassed or (subject is problem and any(reasons_to_send_back(problem))):
        raise Refused("This cannot be approved as it stands. The team must revise it.")


def approve(user: User, subject: Subject) -> None:
    """Fills the slot, which is the last."""
    values = {"customer_approval": CustomerSlot.APPROVED}
    if isinstance(subject, Waiver):
        journal.update(user, "waiver.approved_for_customer", subject, values)
        approve_waiver(user, subject)
    elif isinstance(subject, ArticleDecision):
        journal.update(user, "article_decision.approved_for_customer", subject, values)
        put_in_force(user, subject)
    else:
        journal.update(user, "report.approved_for_customer", subject, values)
        move_on_if_signed(user, subject)
