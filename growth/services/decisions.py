"""S&MA's answer to a change request."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError

from growth.models import ChangeRequest, Decision, Run
from growth.services.campaigns import apply_campaign, apply_part
from growth.services.design_changes import apply_design_change
from growth.services.placing import apply_release
from growth.services.runs import apply_correction, require_correctable
from praca.accounts.models import User
from praca.common.errors import Forbidden, Refused, permitted
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.journal import signing
from praca.journal.values import difference, restore, snapshot
from praca.projects.access import require_role, writing
from praca.projects.roles import ASSURANCE, CONTRIBUTORS, Role, Roles
from praca.projects.slots import require_absent_could_sign, sign_as

VERBS = ("approve", "decline", "withdraw")
MEANING = "I approve this change to the records behind a reliability figure."
_SIGNED = ("title", "target", "target_id", "before", "after", "reason", "requested_by")
_APPLY: dict[str, Any] = {
    "run": apply_correction,
    "campaign": apply_campaign,
    "test_type": apply_part,
    "fault_class": apply_part,
    "placement": apply_release,
    "design_change": apply_design_change,
}


def require_may(verb: str, user: User, roles: Roles, change: ChangeRequest) -> None:
    """Raise unless this person can approve, decline or withdraw the request now."""
    require_may_decide(verb, user, roles, change)
    if verb == "approve" and (reason := why_inapplicable(change)):
        raise Refused(reason)


def require_may_decide(verb: str, user: User, roles: Roles, change: ChangeRequest) -> None:
    """As `require_may`, without checking that the change can still be applied."""
    require_role(roles, CONTRIBUTORS if verb == "withdraw" else ASSURANCE)
    if verb == "withdraw" and change.requested_by != user:
        raise Forbidden("Only the person who asked for a change can withdraw it.")
    if verb == "approve" and change.requested_by == user:
        raise Forbidden("You asked for this change, so someone else must sign it.")
    if verb == "approve" and change.problem and user in change.problem.all_authors:
        raise Forbidden(f"You wrote in C, D or E of {change.problem}, so someone else must sign.")
    if not change.pending:
        raise Refused(f"This request has already been {change.decision}.")
    if verb == "approve":
        require_absent_could_sign(roles, {author.pk for author in change.authors})


def why_inapplicable(change: ChangeRequest) -> str:
    """What would refuse a pending change if it were signed now; blank if nothing would."""
    try:
        _require_applicable(change)
    except Refused as refusal:
        return str(refusal)
    except ValidationError as error:
        return " ".join(error.messages)
    return ""


def _require_applicable(change: ChangeRequest) -> None:
    row = change.read_target()
    if difference(change.before, snapshot(row, change.before))[1]:
        raise Refused("The record has changed since this was asked. Decline it, and ask anew.")
    values = restore(type(row), change.after)
    if isinstance(row, Run):
        require_correctable(row, values)
    else:
        # Retiring a campaign also takes it out of its roll-up.
        values |= {"parent": None} if values.get("retired") else {}
        journal.propose(row, values, subject=change.campaign)


def may(verb: str, user: User, roles: Roles, change: ChangeRequest) -> bool:
    return permitted(require_may, verb, user, roles, change)


@contextmanager
def _deciding(verb: str, user: User, change: ChangeRequest) -> Iterator[ChangeRequest]:
    with writing(user, change.project) as roles:
        change = ChangeRequest.objects.get(pk=change.pk)
        require_may_decide(verb, user, roles, change)
        if verb == "approve":
            _require_applicable(change)
        yield change


def approve_change(user: User, change: ChangeRequest, proof: signing.Proof) -> ChangeRequest:
    with _deciding("approve", user, change) as change:
        row = change.read_target()
        sign_as(
            user,
            proof,
            change,
            step="change",
            role=Role.SMA,
            authors=change.authors,
            meaning=MEANING,
            content=snapshot(change, _SIGNED),
        )
        journal.update(user, "change.approved", change, {"decision": Decision.APPROVED})
        reason = f"{change.reason}\nAsked by {change.requested_by}; signed by {user}."
        _APPLY[change.target](user, row, restore(type(row), change.after), reason)
        return change


def decline_change(user: User, change: ChangeRequest, reason: str) -> ChangeRequest:
    with _deciding("decline", user, change) as change:
        values, reason = {"decision": Decision.DECLINED}, required_text("reason", reason)
        journal.update(user, "change.declined", change, values, reason=reason)
        return change


def withdraw_change(user: User, change: ChangeRequest) -> ChangeRequest:
    with _deciding("withdraw", user, change) as change:
        journal.update(user, "change.withdrawn", change, {"decision": Decision.WITHDRAWN})
        return change
