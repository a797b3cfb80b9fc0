"""Writing, approving and withdrawing waivers."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Max

from praca.accounts.models import User
from praca.common.models import assign
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.journal import signing
from praca.problems.choices import Disposition, RuleFor
from praca.problems.class_rules import CustomerSlot, customer_slot
from praca.problems.models import Problem, Waiver
from praca.problems.sections import waiver_content
from praca.problems.services.locking import locked
from praca.problems.waiver_permissions import MEANING, STEP, WaiverPermissions
from praca.problems.workflow import signers_of_step
from praca.projects.models import Unit
from praca.projects.slots import chosen_role, sign_as


def request_waiver(
    user: User, problem: Problem, units: Sequence[Unit] = (), **values: Any
) -> Waiver:
    with locked(user, problem) as standing:
        standing.require("request_waiver")
        problem, project = standing.problem, standing.problem.project
        sequence = (project.waivers.aggregate(last=Max("sequence"))["last"] or 0) + 1
        waiver = Waiver(
            project=project,
            problem=problem,
            sequence=sequence,
            number=f"{project.key}-W{sequence:03d}",
            requested_by=user,
            **_slots(problem),
        )
        assign(waiver, values, Waiver.FIELDS)
        journal.create(user, "waiver.requested", waiver)
        _cover(user, waiver, units)
        journal.note(user, "report.waiver_requested", problem, reason=str(waiver), advance=True)
        return _written(user, waiver)


@contextmanager
def _admitted(
    user: User, waiver: Waiver, version: int, verb: str
) -> Iterator[tuple[Waiver, WaiverPermissions]]:
    with locked(user, waiver.problem) as on_report:
        waiver = on_report.problem.waivers.get(pk=waiver.pk)
        standing = WaiverPermissions(waiver, on_report)
        standing.require(verb)
        waiver.check_version(version)
        yield waiver, standing


def edit_waiver(
    user: User, waiver: Waiver, version: int, units: Sequence[Unit] | None = None, **values: Any
) -> Waiver:
    with _admitted(user, waiver, version, "edit") as (waiver, _):
        changed = journal.update(user, "waiver.edited", waiver, values, allowed=Waiver.FIELDS)
        if _cover(user, waiver, waiver.units if units is None else units) or changed:
            _written(user, waiver)
        return waiver


def _cover(user: User, waiver: Waiver, units: Sequence[Unit]) -> bool:
    if any(unit.project_id != waiver.project_id for unit in units):
        raise ValidationError({"units": "This belongs to another project."})
    if not units and not waiver.other_articles:
        raise ValidationError({"units": "Choose the units, or name the other articles covered."})
    return journal.set_members(user, "covered_unit", waiver.covered, "unit", units)


def _written(user: User, waiver: Waiver) -> Waiver:
    if waiver.expired:
        raise ValidationError({"expires_on": "This day has passed."})
    # A waiver is part of the disposition, so its writer is an author of section D.
    waiver.problem.authors.add(user)
    waiver.mark_content_changed()
    return waiver


def sign_waiver(
    user: User, waiver: Waiver, version: int, proof: signing.Proof, role: str = ""
) -> Waiver:
    with _admitted(user, waiver, version, "sign") as (waiver, standing):
        slot, problem = chosen_role(standing.signable(), role), waiver.problem
        last = standing.unsigned == [slot]
        sign_as(
            user,
            proof,
            waiver,
            step=STEP,
            role=slot,
            authors=problem.all_authors,
            meaning=MEANING,
            content=waiver_content(waiver),
        )
        if last and waiver.awaits_customer:
            values = {"customer_approval": CustomerSlot.DUE}
            journal.update(user, "waiver.ready_for_customer", waiver, values)
        elif last:
            approve_waiver(user, waiver)
        return waiver


def approve_waiver(user: User, waiver: Waiver) -> None:
    """For the caller that has filled its last slot."""
    journal.update(user, "waiver.approved", waiver, {"state": Waiver.State.APPROVED})
    _tell_report(user, "report.waiver_approved", waiver)


def _slots(problem: Problem) -> dict[str, Any]:
    return {
        "signers": signers_of_step(problem, RuleFor.WAIVER),
        "customer_approval": customer_slot(problem.rules.customer, Disposition.WAIVER),
    }


def withdraw_waiver(user: User, waiver: Waiver, version: int, reason: str) -> Waiver:
    with _admitted(user, waiver, version, "withdraw") as (waiver, _):
        reason = required_text("reason", reason)
        _take_back(user, waiver, Waiver.State.WITHDRAWN, "waiver.withdrawn", reason)
        _tell_report(user, "report.waiver_withdrawn", waiver)
        return waiver


def _tell_report(user: User, action: str, waiver: Waiver) -> None:
    """A verification signs the waivers in force, so its signer must see that they changed."""
    journal.note(user, action, waiver.problem, reason=str(waiver), advance=True)
    waiver.problem.mark_content_changed()


def open_waivers(user: User, problem: Problem) -> None:
    """Its waivers can be signed from now on, so they take the signers of today's rule."""
    for waiver in problem.waivers.filter(state=Waiver.State.PENDING):
        journal.update(user, "waiver.signers_changed", waiver, _slots(problem))


def unsettle_waivers(user: User, problem: Problem, reason: str) -> None:
    """The board's approval has gone, so the report's waivers must be signed again."""
    for waiver in problem.waivers.exclude(state=Waiver.State.WITHDRAWN):
        _take_back(user, waiver, Waiver.State.PENDING, "waiver.approval_superseded", reason)


def _take_back(user: User, waiver: Waiver, state: str, action: str, reason: str) -> None:
    signing.supersede(user, waiver, [STEP], reason)
    slot = CustomerSlot.NEEDED if waiver.customer_approval and state == Waiver.State.PENDING else ""
    journal.update(user, action, waiver, {"state": state, "customer_approval": slot}, reason=reason)
    waiver.mark_content_changed()
