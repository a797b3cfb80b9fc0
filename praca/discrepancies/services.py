"""Every write to the minor discrepancy log."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Max
from django.utils import timezone

from praca.accounts.models import User
from praca.codes.models import DefectCode
from praca.common.errors import Forbidden
from praca.common.models import assign
from praca.common.validation import required_text
from praca.discrepancies.models import Discrepancy, DiscrepancyState
from praca.discrepancies.permissions import (
    CLOSURE,
    MEANINGS,
    VOID,
    DiscrepancyPermissions,
    closed_fields,
    signed_content,
)
from praca.journal import services as journal
from praca.journal import signing
from praca.problems.models import DefectivePart, Problem
from praca.problems.services import file_problem
from praca.problems.services.locking import announce
from praca.projects.access import writing
from praca.projects.models import Project
from praca.projects.roles import REPORTERS, Role, Roles
from praca.projects.slots import chosen_role, sign_as
from praca.projects.unit_items import default_item, with_item_of_unit

# The journal action of a part that a raised entry brings to its report.
PART_CARRIED_OVER = "part.carried_over"


def log(user: User, project: Project, **values: Any) -> Discrepancy:
    with writing(user, project, REPORTERS) as roles:
        _refuse_closed_fields(roles, [name for name in values if values[name]])
        # Counted under the project's lock, in the transaction that saves it: no gap, no repeat.
        logged = Discrepancy.objects.filter(project=project)
        sequence = (logged.aggregate(last=Max("sequence"))["last"] or 0) + 1
        entry = Discrepancy(
            project=project,
            sequence=sequence,
            number=f"{project.key}-D{sequence:04d}",
            logged_by=user,
            date_identified=timezone.localdate(),
        )
        assign(entry, values, Discrepancy.FIELDS)
        if entry.item_id is None:
            entry.item = default_item(project, entry.unit)
        if entry.disposition or entry.rationale:
            entry.authors = [user.pk]
        _refuse_retired_code(entry)
        journal.create(user, "discrepancy.logged", entry)
        return entry


def _refuse_closed_fields(roles: Roles, written: Iterable[str]) -> None:
    if set(written).intersection(closed_fields(roles)):
        raise Forbidden("Leave the defect code, disposition and rationale to a project engineer.")


def _refuse_retired_code(entry: Discrepancy) -> None:
    retired = DefectCode.objects.of(entry.project).filter(retired=True)  # type: ignore[misc]
    if entry.defect_code and retired.filter(pk=entry.defect_code.pk).exists():
        raise ValidationError({"defect_code": f"{entry.defect_code} is retired in this project."})


@contextmanager
def _admitted(
    user: User, entry: Discrepancy, version: int, verb: str
) -> Iterator[tuple[Discrepancy, DiscrepancyPermissions]]:
    """The entry as it stands under the project's lock, once role, version and state allow."""
    with writing(user, entry.project) as roles:
        entry = Discrepancy.objects.select_related("project").get(pk=entry.pk)
        standing = DiscrepancyPermissions(entry, user, roles)
        standing.require_role(verb)
        entry.check_version(version)
        standing.require(verb)
        yield entry, standing


def edit(
    user: User, entry: Discrepancy, version: int, *, reason: str = "", **values: Any
) -> Discrepancy:
    with _admitted(user, entry, version, "edit") as (entry, standing):
        proposed, values = Discrepancy.objects.get(pk=entry.pk), with_item_of_unit(entry, values)
        _, changed = journal.propose(proposed, values, allowed=Discrepancy.FIELDS)
        _refuse_closed_fields(standing.roles, changed)
        if "defect_code" in changed:
            _refuse_retired_code(proposed)
        values = {name: getattr(proposed, name) for name in changed}
        if changed.keys() & Discrepancy.DECIDED and not standing.is_author:
            values["authors"] = [*entry.authors, user.pk]
        return _change(user, "discrepancy.edited", entry, reason, **values)


def _change(user: User, action: str, entry: Discrepancy, reason: str, **values: Any) -> Discrepancy:
    if journal.update(user, action, entry, values, reason=reason):
        entry.mark_content_changed()
    return entry


def sign(
    user: User, entry: Discrepancy, version: int, proof: signing.Proof, role: str = ""
) -> Discrepancy:
    """Fill one of the two slots. The second signature closes the entry."""
    with _admitted(user, entry, version, "sign") as (entry, standing):
        slot = chosen_role(standing.signable(), role)
        _sign(user, proof, entry, CLOSURE, slot)
        if standing.unsigned != [slot]:
            return entry
        closed = {"state": DiscrepancyState.CLOSED, "closed_on": timezone.localdate()}
        return _change(user, "discrepancy.closed", entry, "", **closed)


def _sign(
    user: User, proof: signing.Proof, entry: Discrepancy, step: str, role: Role, reason: str = ""
) -> None:
    sign_as(
        user,
        proof,
        entry,
        step=step,
        role=role,
        authors=list(User.objects.filter(pk__in=entry.authors)),
        meaning=MEANINGS[step],
        content=signed_content(entry) | ({"reason": reason} if reason else {}),
        reason=reason,
    )


def send_back(user: User, entry: Discrepancy, version: int, reason: str) -> Discrepancy:
    """Supersede its signatures, which unlocks it. A closed or void entry is open again."""
    with _admitted(user, entry, version, "send_back") as (entry, _):
        reason = required_text("reason", reason)
        signing.supersede(user, entry, MEANINGS, reason)
        if not entry.is_open:
            reopened = {"state": DiscrepancyState.OPEN, "closed_on": None}
            return _change(user, "discrepancy.reopened", entry, reason, **reopened)
        journal.note(user, "discrepancy.sent_back", entry, reason=reason, advance=True)
        entry.mark_content_changed()
        return entry


def void(
    user: User, entry: Discrepancy, version: int, proof: signing.Proof, reason: str
) -> Discrepancy:
    with _admitted(user, entry, version, "void") as (entry, _):
        reason = required_text("reason", reason)
        signing.supersede(user, entry, [CLOSURE], reason)
        _sign(user, proof, entry, VOID, Role.SMA, reason)
        return _change(user, "discrepancy.voided", entry, reason, state=DiscrepancyState.VOID)


def raise_to_report(
    user: User, entry: Discrepancy, version: int, reason: str, title: str = ""
) -> Discrepancy:
    """File a full report from it. Any signature that called it minor is superseded."""
    with _admitted(user, entry, version, "raise") as (entry, _):
        reason = required_text("reason", reason, "Say why it needs a full report.")
        problem = file_problem(
            user,
            entry.project,
            title=title or entry.title,
            description=entry.description,
            item=entry.item,
            unit=entry.unit,
            date_identified=entry.date_identified,
            identifier=entry.part_number,
        )
        _carry_part_over(user, entry, problem)
        journal.note(user, "report.raised_from_the_log", problem, reason=f"{entry}: {reason}")
        signing.supersede(user, entry, [CLOSURE], reason)
        raised = {"state": DiscrepancyState.RAISED, "problem": problem, "closed_on": None}
        return _change(user, "discrepancy.raised", entry, reason, **raised)


def _carry_part_over(user: User, entry: Discrepancy, problem: Problem) -> None:
    """So that a trace by lot or supplier finds the report. Copying makes nobody an author of C."""
    if entry.part_number or entry.lot or entry.supplier:
        part = DefectivePart(
            problem=problem,
            name=entry.item.name if entry.item.parent_id else f"Part in {entry}",
            part_number=entry.part_number,
            serial=entry.unit.serial if entry.unit else "",
            lot=entry.lot,
            supplier=entry.supplier,
        )
        journal.create(user, PART_CARRIED_OVER, part, subject=problem)
        announce(user, problem)
