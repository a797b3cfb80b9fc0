"""What `praca verify` checks of this app's signatures."""

from collections import defaultdict
from typing import Any

from django.db.models import Q

from praca.journal.models import Entry
from praca.journal.stored import read, read_object
from praca.problems import sections, waiver_permissions
from praca.problems.choices import ReportState, Signing
from praca.problems.models import Meeting, Problem, Ruling, Verification, Waiver
from praca.projects.signed_records import BY_SMA, Needs, SignedRecordKind, at_least_two


class SignedReports(SignedRecordKind[Problem]):
    label = "problems.problem"
    related = (
        "item",
        "unit__item",
        "initiator",
        "analyst",
        "initial_code",
        "final_code",
        "occurrence_of",
        "report_class",
        *sections.OWN_FIELDS,
        "project__extra_fields",
        "actions__owner",
        "causes__cited__attachment",
        "parts",
        "damage_effects",
        "attachments",
        "verifications__confirming_run",
        "waivers__covered__unit__item",
        "verifications__acceptance",
        "agenda_items__meeting",
        "agenda_items__votes__voter",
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
        changes = Entry.objects.filter(
            subject_type=self.label,
            subject_id__in=ids,
            action__in=("report.class_lowered", "report.class_raised"),
        )
        last = dict(changes.order_by("sequence").values_list("subject_id", "action"))
        self.lowered = {pk for pk, action in last.items() if action == "report.class_lowered"}

    def content(self, record: Problem, step: str) -> dict[str, Any]:
        return sections.signed_content(record, Signing(step))

    def needs(self, record: Problem) -> Needs:
        needs, item = self._by_state(record), record.agenda_item
        if record.report_class_id:
            needs[Signing.LOWER_CLASS] = BY_SMA if record.pk in self.lowered else ()
        if not record.relevant:
            needs[Signing.NOT_RELEVANT] = BY_SMA
        if item and item.decision == Ruling.APPROVED:
            needs[Signing.BOARD] = BY_SMA
        if record.verification and not _is_accepted(record, record.verification):
            needs[Signing.VERIFICATION] = BY_SMA
        return needs

    def _by_state(self, record: Problem) -> Needs:
        # It may bear no signature only for as long as it stays in the state that it came in.
        if (
            record.closed_elsewhere
            and record.imported_id
            and self.states[record.pk] == {record.state}
        ):
            return {}
        if record.state == ReportState.VOID and record.undo and record.undo.signed_away(record):
            return {}
        review, closure = (
            at_least_two(self.slots.get((record.pk, state)) or ())
            for state in (ReportState.REVIEW, ReportState.APPROVAL)
        )
        verified: Needs = {Signing.REVIEW: review, Signing.VERIFICATION: BY_SMA}
        needs: dict[str, Needs] = {
            ReportState.REVIEW: {Signing.REVIEW: ()},
            ReportState.ACTION: {Signing.REVIEW: review},
            ReportState.APPROVAL: verified | {Signing.CLOSURE: ()},
            ReportState.CLOSED: verified | {Signing.CLOSURE: closure},
            ReportState.VOID: {Signing.VOID: BY_SMA},
        }
        return needs.get(record.state, {})


class SignedWaivers(SignedRecordKind[Waiver]):
    label = "problems.waiver"
    related = ("problem", "covered__unit__item")

    def content(self, record: Waiver, step: str) -> dict[str, Any]:
        return sections.waiver_content(record)

    def needs(self, record: Waiver) -> Needs:
        if record.state == Waiver.State.APPROVED:
            return {waiver_permissions.STEP: at_least_two(record.signers)}
        return {waiver_permissions.STEP: ()} if record.pending else {}


class SignedMeetings(SignedRecordKind[Meeting]):
    label = "problems.meeting"
    related = (
        "seats__user",
        "agenda__problem",
        "agenda__votes__voter",
        "reviews__problem",
        "attachments",
    )

    def content(self, record: Meeting, step: str) -> dict[str, Any]:
        return sections.minutes_content(record)

    def needs(self, record: Meeting) -> Needs:
        return {"minutes": BY_SMA} if record.closed else {}


def _is_accepted(record: Problem, verification: Verification) -> bool:
    """Whether its verification is one that an acceptance, which is signed, lists."""
    acceptance = verification.acceptance
    return bool(record.closed_elsewhere and acceptance and acceptance.lists(verification))
