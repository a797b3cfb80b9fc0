"""Asking to undo an import, and S&MA's answer where that could raise a figure."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from praca.accounts.models import User
from praca.common.errors import Forbidden, Refused, permitted
from praca.common.fields import LONGEST_TEXT
from praca.common.validation import required_text
from praca.common.wording import first_few
from praca.imports.fields import cause_of
from praca.imports.kind import kind_named
from praca.imports.models import Import, Undo, UndoState
from praca.imports.undo import notices
from praca.imports.undo.plan import UndoPlan
from praca.journal import services as journal
from praca.journal.signing import Proof
from praca.projects.access import require_role, writing
from praca.projects.roles import ASSURANCE, Role, Roles
from praca.projects.slots import require_absent_could_sign, sign_as

STEP = "undo"
UNDONE = "import.undone"
_MOST_NAMED = 200
_MOST_PLANNED_FOR_A_LINK = 2_000
MEANING = "I approve undoing this import, and declare the records that it lists void."


def pending_undo(record: Import) -> Undo | None:
    return record.undos.filter(state=UndoState.PENDING).first()


def require_may_ask(roles: Roles, record: Import) -> None:
    kind = kind_named(record.kind)
    require_role(roles, kind.roles)
    if kind.why_not_undoable:
        raise Refused(kind.why_not_undoable)
    if pending_undo(record):
        raise Refused(f"A request to undo {record} already waits for S&MA.")


def require_something_to_undo(plan: UndoPlan) -> None:
    """Raises if nothing can be undone, even counting the records worked on since."""
    if not plan.is_empty or (not plan.with_worked_on and any(e.worked_on for e in plan.left)):
        return
    reasons = first_few([f"{each.name}: {each.why}".rstrip(".") for each in plan.left], 5)
    raise Refused(f"Nothing of {plan.record} can be undone. {reasons or 'It is all void'}.")


def may_offer_undo(roles: Roles, record: Import) -> bool:
    """Planning reads every record, so a large import is taken to have something left."""
    if record.undone == "Undone" or not permitted(require_may_ask, roles, record):
        return False
    is_large = record.added + record.skipped > _MOST_PLANNED_FOR_A_LINK
    return is_large or permitted(require_something_to_undo, UndoPlan(record))


def undo_import(
    user: User, record: Import, reason: str, *, with_worked_on: bool = False, seen: str = ""
) -> Undo:
    """It is done at once, or waits for S&MA. `seen` is the fingerprint of a plan that was read."""
    with writing(user, record.project) as roles:
        require_may_ask(roles, record)
        reason, plan = required_text("reason", reason), UndoPlan(record, with_worked_on)
        require_something_to_undo(plan)
        if plan.is_empty:
            message = "All that is left has been worked on since, so nothing else would be undone."
            raise ValidationError({"with_worked_on": message})
        if seen:
            _require_seen(UndoPlan(record) if with_worked_on else plan, seen)
        undo = Undo(
            project=record.project,
            imported=record,
            reason=reason,
            with_worked_on=with_worked_on,
            requested_by=user,
            at=timezone.now(),
            needs_signature=bool(plan.why_signed),
        )
        journal.create(user, "undo.requested", undo, reason=reason)
        if undo.needs_signature:
            notices.ask_for_signature(undo)
        else:
            _carry_out(user, undo, plan)
        return undo


def _require_seen(plan: UndoPlan, seen: str) -> None:
    if seen != plan.fingerprint:
        raise Refused("These records have changed since you read this. Read it again.")


def require_may_decide(verb: str, user: User, roles: Roles, undo: Undo | None) -> Undo:
    """`verb` is "approve", "decline" or "withdraw". Gives the request."""
    if verb != "withdraw":
        require_role(roles, ASSURANCE)
    if undo is None or not undo.pending:
        raise Refused("No request to undo this import is waiting.")
    if verb == "withdraw" and undo.requested_by != user:
        raise Forbidden("Only the person who asked for this can withdraw it.")
    if verb == "approve" and undo.requested_by == user:
        raise Forbidden("You asked for this, so someone else must sign it.")
    return undo


def require_may_sign(user: User, roles: Roles, undo: Undo, plan: UndoPlan) -> None:
    if user.pk in plan.authors:
        raise Forbidden("You wrote in C, D or E of these reports, so someone else must sign.")
    require_absent_could_sign(roles, {undo.requested_by_id, *plan.authors})
    if plan.is_empty:
        raise Refused("Nothing is left that this would undo. Decline it.")


def approve_undo(user: User, undo: Undo, proof: Proof, *, seen: str) -> Undo:
    """`seen` is the fingerprint of the plan that the signer read."""
    with writing(user, undo.project) as roles:
        undo = require_may_decide("approve", user, roles, Undo.objects.get(pk=undo.pk))
        plan = UndoPlan(undo.imported, undo.with_worked_on)
        require_may_sign(user, roles, undo, plan)
        _require_seen(plan, seen)
        sign_as(
            user,
            proof,
            undo,
            step=STEP,
            role=Role.SMA,
            authors=[undo.requested_by, *User.objects.filter(pk__in=plan.authors)],
            meaning=MEANING,
            content=undo.signed_content | _ids_of(plan),
        )
        _carry_out(user, undo, plan)
        notices.tell_of_decision(user, undo)
        return undo


def decline_undo(user: User, undo: Undo, reason: str) -> Undo:
    with writing(user, undo.project) as roles:
        undo = require_may_decide("decline", user, roles, Undo.objects.get(pk=undo.pk))
        values, reason = {"state": UndoState.DECLINED}, required_text("reason", reason)
        journal.update(user, "undo.declined", undo, values, reason=reason)
        notices.tell_of_decision(user, undo, reason)
        return undo


def withdraw_undo(user: User, undo: Undo) -> Undo:
    with writing(user, undo.project) as roles:
        undo = require_may_decide("withdraw", user, roles, Undo.objects.get(pk=undo.pk))
        journal.update(user, "undo.withdrawn", undo, {"state": UndoState.WITHDRAWN})
        return undo


def _ids_of(plan: UndoPlan) -> dict[str, Any]:
    return {
        "voided": {each.label: ids for each in plan.undoers if (ids := plan.to_void(each))},
        "reverted": {each.label: ids for each in plan.undoers if (ids := plan.to_revert(each))},
    }


def _carry_out(user: User, undo: Undo, plan: UndoPlan) -> None:
    reason = f"{undo}: {undo.reason}"[:LONGEST_TEXT]
    lines = [*plan.effects, *plan.notes]
    left = {each.key: f"{each.name} stays. {each.why}" for each in plan.left}
    for undoer in plan.undoers:
        undoer.void(user, undo, plan.to_void(undoer), reason)
        for pk in plan.to_revert(undoer):
            try:
                with transaction.atomic():
                    undoer.revert(user, undo, pk, reason)
            except (Forbidden, Refused, ValidationError) as refusal:
                left[undoer.label, pk] = f"{undoer.edited[pk]} stays as it is. {cause_of(refusal)}"
        undoer.finish(user, {pk for label, pk in left if label == undoer.label}, reason)
    summary = "\n".join([*lines, *list(left.values())[:_MOST_NAMED]])[:LONGEST_TEXT]
    values = {"state": UndoState.DONE, "left": len(left), "summary": summary, **_ids_of(plan)}
    journal.update(user, UNDONE, undo, values)
    notices.retire_requests(undo.imported)
