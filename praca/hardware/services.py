"""Lots, installations and removals. Nothing is deleted: a wrong entry is corrected, or voided."""

import datetime
from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError

from praca.accounts.models import User
from praca.common.errors import Refused
from praca.common.models import assign
from praca.common.validation import required_text, validate
from praca.hardware.corrections import keeping_blockers, units_touched_by
from praca.hardware.models import Installation, Lot
from praca.hardware.rules import objections
from praca.hardware.signals import installing, lots_changed
from praca.journal import services as journal
from praca.problems.models import Problem
from praca.projects.access import writing
from praca.projects.models import Project
from praca.projects.roles import CONTRIBUTORS, TREE_EDITORS
from praca.projects.signals import checked_edit

# Not reporters: what is recorded here decides what blocks a vehicle.
BUILDERS = CONTRIBUTORS | TREE_EDITORS
_CORRECTED = (*Installation.FIELDS, *Installation.REMOVAL)


def add_lot(user: User, project: Project, *, reason: str = "", **values: Any) -> Lot:
    with writing(user, project, BUILDERS):
        lot = Lot(project=project)
        assign(lot, values, Lot.FIELDS)
        journal.create(user, "lot.added", lot, reason=reason)
        lots_changed.send(Lot, project=project, lots=[lot], actor=user)
        return lot


def add_lots(user: User, project: Project, lots: Sequence[Lot]) -> None:
    """Many at once, whose codes the caller has found to be free."""
    with writing(user, project, BUILDERS):
        journal.create_many(user, "lot.added", lots, clean=False)
        lots_changed.send(Lot, project=project, lots=lots, actor=user)


def edit_lot(user: User, lot: Lot, version: int, *, reason: str = "", **values: Any) -> Lot:
    with writing(user, lot.project, BUILDERS):
        lot = Lot._base_manager.get(pk=lot.pk)
        if lot.void:
            raise Refused("This lot is void: its import has been undone.")
        lot.check_version(version)
        if any(
            values.get(name, getattr(lot, name)) != getattr(lot, name) for name in ("item", "code")
        ):
            _require_unnamed(lot)
        with checked_edit(user, lot, values):
            edited = journal.update(
                user, "lot.edited", lot, values, allowed=Lot.FIELDS, reason=reason
            )
        if edited:
            lots_changed.send(Lot, project=lot.project, lots=[lot], actor=user)
        return lot


def _require_unnamed(lot: Lot) -> None:
    """Reports and units name a lot by its code, so a new one would cut it off from them."""
    project, code = lot.project, lot.code
    named: tuple[Any, ...] = (
        project.units.filter(item=lot.item, lot__iexact=code),
        project.problems.submitted().filter(lot_affected__iexact=code),
        project.problems.filter(parts__lot__iexact=code, parts__removed=False),
        *(
            getattr(lot, link.get_accessor_name() or "").all()
            for link in Lot._meta.related_objects
            if link.related_model is not Installation
        ),
    )
    if any(rows.exists() for rows in named):
        raise ValidationError({"code": "Other records name this lot, so its item and code stay."})


def install(user: User, project: Project, *, reason: str = "", **values: Any) -> Installation:
    """With a removal too, it records a stay that is over."""
    with writing(user, project, BUILDERS):
        row = Installation(project=project)
        assign(row, values, _CORRECTED)
        validate(row, project.pk)
        _refuse_repeat(row)
        _admit(user, project, [row])
        journal.create(user, "installation.recorded", row, reason=reason)
        return row


def _refuse_repeat(row: Installation) -> None:
    """A unit entered twice is in two places. A quantity from a lot would just be doubled."""
    alike = {name: getattr(row, name) for name in (*Installation.FIELDS, "removed_on")}
    if row.lot and Installation.objects.standing().filter(**alike).exists():
        message = (
            f"{row} on {row.date} is recorded already. If there are more, correct that entry’s "
            "quantity, or give another position."
        )
        raise ValidationError({"lot": message})


def install_many(user: User, project: Project, rows: Sequence[Installation]) -> None:
    """All or none. `objections` names every row that would be refused."""
    with writing(user, project, BUILDERS):
        for row in rows:
            row.clean()
        _admit(user, project, rows)
        journal.create_many(user, "installation.recorded", rows, clean=False)


def _admit(user: User, project: Project, rows: Sequence[Installation]) -> None:
    for _, objection in objections(rows):
        raise objection
    installing.send(Installation, project=project, installations=rows, actor=user)


def require_standing(row: Installation) -> None:
    if row.void:
        raise Refused("This installation was voided, as entered in error.")


def require_installed(row: Installation) -> None:
    require_standing(row)
    if row.removed_on:
        raise Refused(f"{row.part_name} was removed from {row.parent} on {row.removed_on}.")


def _current(row: Installation, version: int | None) -> Installation:
    row = Installation.objects.get(pk=row.pk)
    require_standing(row)
    if version is not None:
        row.check_version(version)
    return row


def remove(
    user: User,
    row: Installation,
    version: int | None = None,
    *,
    date: datetime.date,
    reason: str = "",
    problem: Problem | None = None,
    quantity: int | None = None,
) -> Installation:
    """Given a `quantity` from a lot, the rest stays, as an installation from that day."""
    with writing(user, row.project, BUILDERS):
        row = _current(row, version)
        require_installed(row)
        if quantity is not None and not 1 <= quantity <= row.quantity:
            raise ValidationError({"quantity": f"Remove from 1 to the {row.quantity:,} installed."})
        values = {"removed_on": date, "removal_reason": reason, "problem": problem}
        try:
            journal.update(user, "installation.ended", row, values)
        except ValidationError as error:
            own = {"removed_on": "date", "removal_reason": "reason"}
            found = error.update_error_dict({})
            raise ValidationError({own.get(name, name): found[name] for name in found}) from error
        if left := row.quantity - (quantity or row.quantity):
            kept = {name: getattr(row, name) for name in ("project", "parent", "lot", "position")}
            rest = Installation(**kept, quantity=left, date=date)
            why = f"What stayed when {quantity:,} of {row.quantity:,} were removed."
            journal.create(user, "installation.recorded", rest, reason=why)
        return row


def replace(
    user: User, row: Installation, version: int | None, *, part: dict[str, Any], **removal: Any
) -> Installation:
    """Removes it, and on that day puts the `part`, a unit or a lot and quantity, in its place."""
    with writing(user, row.project, BUILDERS):
        old = remove(user, row, version, **removal)
        place: dict[str, Any] = {
            "parent": old.parent,
            "position": old.position,
            "date": old.removed_on,
        }
        return install(user, old.project, **place, **part)


def correct(
    user: User, row: Installation, version: int, reason: str, **values: Any
) -> Installation:
    """No `removed_on` takes back its removal."""
    with writing(user, row.project, BUILDERS):
        row, proposed = _current(row, version), _current(row, version)
        reason = required_text("reason", reason, "Say why the entry was wrong.")
        if not values.get("removed_on", row.removed_on):
            values |= {"removal_reason": "", "problem": None}
        _, changed = journal.propose(proposed, values, allowed=_CORRECTED)
        if changed:
            _admit(user, row.project, [proposed])
            with keeping_blockers(user, row.project, units_touched_by([row])):
                journal.update(user, "installation.corrected", row, values, reason=reason)
        return row


def void(user: User, row: Installation, version: int, reason: str) -> Installation:
    """For one that never happened."""
    with writing(user, row.project, BUILDERS):
        row, reason = _current(row, version), required_text("reason", reason)
        with keeping_blockers(user, row.project, units_touched_by([row])):
            journal.update(user, "installation.voided", row, {"void": True}, reason=reason)
        return row
