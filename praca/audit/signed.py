"""For each kind of signed record: what its signatures cover, and which ones its state rests on."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Any

from django.db.models import Q

from praca.audit.stored import read, read_object
from praca.discrepancies import standing as discrepancies
from praca.imports import acceptance
from praca.imports.models import UndoState
from praca.imports.undo.services import STEP as UNDO_STEP
from praca.journal.models import Entry
from praca.journal.values import snapshot
from praca.problems import sections, waiver_standing
from praca.problems.choices import Signing, State
from praca.problems.models import Ruling, Waiver
from praca.projects.roles import Role
from praca.projects.services import APPROVAL_WAIVED

# By step, the roles whose signatures must stand. A step that is left out may have none.
Needs = dict[str, Collection[str]]

_SMA = (Role.SMA,)
# The least that a project's rules can ask: S&MA and one other.
ANOTHER = "another role"


class Kind:
    """One is made for each batch of records."""

    label: str
    related: tuple[str, ...] = ()  # What `content` and `needs` follow, to be fetched in bulk.

    def __init__(self, ids: list[int]) -> None:
        """Fetch whatever else these records need."""

    def content(self, record: Any, step: str) -> dict[str, Any]:
        raise NotImplementedError

    def needs(self, record: Any) -> Needs:
        raise NotImplementedError


class Reports(Kind):
    label = "problems.problem"
    related = (
        *("item", "unit__item", "initiator", "analyst", "initial_code", "final_code"),
        *("occurrence_of", "project__extra_fields", "actions__owner", "parts", "damage_effects"),
        *("attachments", "verifications__confirming_run", "waivers__covered__unit__item"),
        *("verifications__acceptance", "agenda_items__meeting", "agenda_items__votes__voter"),
        "undo",
    )

    def __init__(self, ids: list[int]) -> None:
        """The slots of a finished step are no longer on the report, but the journal has them."""
        entries = Entry.objects.filter(
            Q(after_json__contains='"state":') | Q(after_json__contains='"signers":'),
            subject_type=self.label,
            subject_id__in=ids,
            row_type=self.label,
        )
        values: dict[int, dict[str, Any]] = defaultdict(dict)
        self.slots: dict[tuple[int, str], Any] = {}
        self.states: dict[int, set[str]] = defaultdict(set)
        for entry in read(entries.order_by("sequence"), ("subject_id", "after_json")):
            after, now = read_object(entry["after_json"]) or {}, values[entry["subject_id"]]
            now |= {name: after[name] for name in ("state", "signers") if name in after}
            self.slots[entry["subject_id"], str(now.get("state"))] = now.get("signers")
            self.states[entry["subject_id"]].add(str(now.get("state")))

    def content(self, record: Any, step: str) -> dict[str, Any]:
        return sections.signed_content(record, Signing(step))

    def needs(self, record: Any) -> Needs:
        needs, item = self._by_state(record), record.agenda_item
        if not record.relevant:
            needs[Signing.NOT_RELEVANT] = _SMA
        if item and item.decision == Ruling.APPROVED:
            needs[Signing.BOARD] = _SMA
        if record.verification and not _accepted(record):
            needs[Signing.VERIFICATION] = _SMA
        return needs

    def _by_state(self, record: Any) -> Needs:
        # It may bear no signature only for as long as it stays in the state that it came in.
        if (
            record.closed_elsewhere
            and record.imported_id
            and self.states[record.pk] == {record.state}
        ):
            return {}
        if record.state == State.VOID and _voided_by_signed_undo(record):
            return {}
        review, closure = (
            _at_least_two(self.slots.get((record.pk, state)) or ())
            for state in (State.REVIEW, State.APPROVAL)
        )
        verified: Needs = {Signing.REVIEW: review, Signing.VERIFICATION: _SMA}
        needs: dict[str, Needs] = {
            State.REVIEW: {Signing.REVIEW: ()},
            State.ACTION: {Signing.REVIEW: review},
            State.APPROVAL: verified | {Signing.CLOSURE: ()},
            State.CLOSED: verified | {Signing.CLOSURE: closure},
            State.VOID: {Signing.VOID: _SMA},
        }
        return needs.get(record.state, {})


def _voided_by_signed_undo(record: Any) -> bool:
    undo = record.undo
    return bool(undo and _is_signed(undo) and record.pk in undo.voided_reports)


def _is_signed(undo: Any) -> bool:
    return bool(undo.state == UndoState.DONE and undo.needs_signature)


def _accepted(record: Any) -> bool:
    """Whether its verification is one that an acceptance, which is signed, lists."""
    verification = record.verification
    listed = verification.acceptance and verification.acceptance.reports.get(record.number)
    return bool(record.closed_elsewhere and listed == snapshot(verification, acceptance.ACCEPTED))


def _at_least_two(roles: Iterable[str]) -> list[str]:
    slots = list(dict.fromkeys([*roles, Role.SMA]))
    return slots if len(slots) > 1 else [*slots, ANOTHER]


class Waivers(Kind):
    label = "problems.waiver"
    related = ("problem", "covered__unit__item")

    def content(self, record: Any, step: str) -> dict[str, Any]:
        return sections.waiver_content(record)

    def needs(self, record: Any) -> Needs:
        if record.state == Waiver.State.APPROVED:
            return {waiver_standing.STEP: _at_least_two(record.signers)}
        return {waiver_standing.STEP: ()} if record.pending else {}


class Meetings(Kind):
    label = "problems.meeting"
    related = ("seats__user", "agenda__problem", "agenda__votes__voter")

    def content(self, record: Any, step: str) -> dict[str, Any]:
        return sections.minutes_content(record)

    def needs(self, record: Any) -> Needs:
        return {"minutes": _SMA} if record.closed else {}


class Discrepancies(Kind):
    label = "discrepancies.discrepancy"
    related = ("item", "unit__item", "defect_code", "logged_by")

    def content(self, record: Any, step: str) -> dict[str, Any]:
        return discrepancies.signed_content(record)

    def needs(self, record: Any) -> Needs:
        needs: dict[str, Needs] = {
            "open": {discrepancies.CLOSURE: ()},
            "closed": {discrepancies.CLOSURE: discrepancies.CLOSERS},
            "void": {discrepancies.VOID: _SMA},
        }
        return needs.get(record.state, {})


class ChangeRequests(Kind):
    label = "growth.changerequest"
    related = ("requested_by",)

    def content(self, record: Any, step: str) -> dict[str, Any]:
        return snapshot(record, ("title", "target", "target_id", "before", "after", "requested_by"))

    def needs(self, record: Any) -> Needs:
        return {"change": _SMA} if record.decision == "approved" else {}


class StatusReports(Kind):
    label = "status.issuedreport"
    related = ("item", "unit__item")

    def content(self, record: Any, step: str) -> dict[str, Any]:
        return dict(record.signed_content)

    def needs(self, record: Any) -> Needs:
        return {"issue": _SMA}


class Acceptances(Kind):
    label = "imports.acceptance"
    related = ("imported",)

    def content(self, record: Any, step: str) -> dict[str, Any]:
        return dict(record.signed_content)

    def needs(self, record: Any) -> Needs:
        return {acceptance.STEP: _SMA}


class Undos(Kind):
    label = "imports.undo"
    related = ("imported", "requested_by")

    def content(self, record: Any, step: str) -> dict[str, Any]:
        return dict(record.signed_content)

    def needs(self, record: Any) -> Needs:
        return {UNDO_STEP: _SMA} if _is_signed(record) else {}


class CriticalItems(Kind):
    label = "fmea.failuremode"
    related = ("item",)

    def content(self, record: Any, step: str) -> dict[str, Any]:
        return dict(record.signed_content)

    def needs(self, record: Any) -> Needs:
        return {"retention": _SMA} if record.accepted_on else {}


class Campaigns(Kind):
    label = "growth.campaign"

    def content(self, record: Any, step: str) -> dict[str, Any]:
        return {"approved_inputs": record.approved_inputs}

    def needs(self, record: Any) -> Needs:
        return {"campaign_approval": _SMA} if record.approved_inputs else {}


class Projects(Kind):
    label = "projects.project"

    def __init__(self, ids: list[int]) -> None:
        """Only the journal shows that a rule which is off was once on."""
        entries = Entry.objects.filter(
            subject_type=self.label,
            subject_id__in=ids,
            row_type=self.label,
            after_json__contains='"approve_inputs":true',
        )
        self.had_rule = set(entries.values_list("subject_id", flat=True))

    def content(self, record: Any, step: str) -> dict[str, Any]:
        return {"approve_inputs": record.approve_inputs}

    def needs(self, record: Any) -> Needs:
        waived = record.pk in self.had_rule and not record.approve_inputs
        return {APPROVAL_WAIVED: _SMA} if waived else {}


KINDS = (
    *(Acceptances, Reports, Waivers, Meetings, Discrepancies),
    *(ChangeRequests, StatusReports, CriticalItems, Campaigns, Projects),
    Undos,
)
