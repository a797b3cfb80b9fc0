"""Which field stands in which section of the form, and what each signature covers."""

from collections.abc import Collection, Iterable
from typing import Any

from praca.journal.values import plain, signed_snapshot, snapshot
from praca.problems import extra
from praca.problems import signed_fields as always
from praca.problems.cause_tree import CauseTree
from praca.problems.choices import Signing
from praca.problems.models import (
    AgendaItem,
    Attachment,
    CauseNode,
    CorrectiveAction,
    DamageEffect,
    DefectivePart,
    Meeting,
    MeetingFile,
    Problem,
    ReportRow,
    Verification,
    Vote,
    Waiver,
)

TITLES = {
    "A": "Identification",
    "B": "Description",
    "C": "Analysis",
    "D": "Disposition",
    "E": "Corrective action",
    "F": "Verification",
    "G": "Signatures",
}

FIELDS = {
    "A": (
        "title",
        "item",
        "date_identified",
        "domain",
        "unit",
        "identifier",
        "lot_affected",
        "quantity_affected",
        "procedure",
        "location",
        "article_type",
        "process",
        "test_type",
        "legacy_id",
    ),
    "B": (
        "description",
        "measured",
        "specified",
        "operating_hours",
        "operating_cycles",
        "host_computer",
        "containment",
    ),
    "C": (
        "kind",
        "analysis",
        "root_cause",
        "root_cause_category",
        "effect",
        "failure_mode",
        "severity",
        "initial_code",
        "final_code",
        "damage_assessment_needed",
        "impact",
        "understanding",
        "software_severity",
    ),
    "D": ("disposition", "disposition_rationale"),
    "E": (
        "fix_scope",
        "claimed_effectiveness",
        "claimed_diagnosis",
        "review_date",
        "no_action_reason",
        "occurrence_of",
    ),
}

FINDER_FIELDS = FIELDS["A"] + FIELDS["B"]
ENGINEER_FIELDS = FIELDS["C"] + FIELDS["D"] + FIELDS["E"]
# Whoever files may say that it was a failure, so that the figure drops before anyone analyses it.
FILING_FIELDS = (*FINDER_FIELDS, "kind")
# Choices from the team's own lists. They are shown in the place of the fields that they set.
OWN_FINDER_FIELDS = ("own_process",)
OWN_ENGINEER_FIELDS = ("own_root_cause_category", "own_disposition")
OWN_FIELDS = OWN_FINDER_FIELDS + OWN_ENGINEER_FIELDS
# What a ruling of not relevant covers. It can come before the analysis, which must stay open.
RULED_ON = tuple(name for name in FINDER_FIELDS if name != "process")
# These say where and when a failure counts, so a change could raise a figure or lift a blocker.
READ_BY_FIGURES = ("item", "unit", "date_identified", "operating_hours", "operating_cycles")

ROWS: dict[str, type[ReportRow]] = {
    "actions": CorrectiveAction,
    "parts": DefectivePart,
    "damage_effects": DamageEffect,
}


# Signed only when there are any, so that a signature given without them still matches.
_IF_PRESENT = ("extra_fields", "attachments", "board", "waivers", "markdown", "causes")


def signed_content(problem: Problem, step: Signing) -> dict[str, Any]:
    """A review and the board cover A to E as planned. Later steps add what was done, and F."""
    if step == Signing.LOWER_CLASS:
        return snapshot(problem, ("number", "report_class"))
    if step == Signing.NOT_RELEVANT:
        content = signed_snapshot(problem, ["number", "initiator", *RULED_ON], always.REPORT)
        content["extra_fields"] = extra.values_in(problem, extra.FINDER_SECTIONS)
        content["markdown"] = [name for name in problem.markdown if name in RULED_ON]
    else:
        content = _report(problem, planned=step in (Signing.REVIEW, Signing.BOARD))
    if step not in (Signing.NOT_RELEVANT, Signing.REVIEW) and (item := problem.agenda_item):
        content["board"] = decision_content(item)
    return {name: value for name, value in content.items() if value or name not in _IF_PRESENT}


def _report(problem: Problem, planned: bool) -> dict[str, Any]:
    names = ["number", "initiator", "analyst", "analysed_on", *FINDER_FIELDS, *ENGINEER_FIELDS]
    names += ["report_class", *OWN_FIELDS]
    if planned and not problem.final_code_reviewed:
        names.remove("final_code")
    content = signed_snapshot(problem, [*names, "extra_fields", "markdown"], always.REPORT)
    for relation, model in ROWS.items():
        fields = ["id", *model.FIELDS]
        if model is CorrectiveAction and not planned:
            fields += CorrectiveAction.COMPLETION
        rows = [
            _row_content(row, fields, always.ROWS.get(relation, ()))
            for row in problem.rows(relation)
        ]
        if rows or relation in always.ROWS:
            content[relation] = rows
    content["causes"] = [_cause_content(branch.node) for branch in CauseTree(problem).walk()]
    content["attachments"] = [
        signed_snapshot(row, Attachment.SIGNED, always.ATTACHMENT)
        for row in problem.rows("attachments")
        if row.part == Attachment.Part.REPORT or not (planned or row.is_addendum)
    ]
    if not planned and (verification := problem.verification):
        content["verification"] = signed_snapshot(
            verification, (*Verification.FIELDS, "markdown"), always.VERIFICATION
        )
        cited = [waiver for waiver in problem.waivers.all() if waiver.pk in verification.waivers]
        content["waivers"] = [waiver_content(waiver) for waiver in cited]
    return content


def _row_content(row: ReportRow, names: Iterable[str], kept: Collection[str]) -> dict[str, Any]:
    content = signed_snapshot(row, names, kept)
    if isinstance(row, CorrectiveAction):
        content |= {"owner": plain(row.first_owner or row.owner), "due_date": plain(row.first_due)}
    return content


def _cause_content(node: CauseNode) -> dict[str, Any]:
    files = [signed_snapshot(row, Attachment.SIGNED, always.ATTACHMENT) for row in node.files]
    return signed_snapshot(node, ("id", *CauseNode.FIELDS), always.CAUSE) | {"files": files}


def decision_content(item: AgendaItem) -> dict[str, Any]:
    content = snapshot(item, ("meeting", "problem", "disposition", "decision", "rationale"))
    return content | {"votes": [_vote_content(vote) for vote in item.votes.all()]}


def _vote_content(vote: Vote) -> dict[str, Any]:
    return signed_snapshot(vote, ("voter", "stand_in", *Vote.FIELDS), always.VOTE)


def minutes_content(meeting: Meeting) -> dict[str, Any]:
    raised = CorrectiveAction.every_type.filter(meeting=meeting)
    if_present = {
        "reviews": [snapshot(row, ("problem", "finding")) for row in meeting.reviewed],
        "attachments": [snapshot(row, MeetingFile.SIGNED) for row in meeting.files],
        # Whether each was later done, moved or struck out is no part of the minutes.
        "actions": [_row_content(row, always.RAISED, always.RAISED) for row in raised],
    }
    return {
        **signed_snapshot(meeting, ("number", "kind", *Meeting.FIELDS), always.MEETING),
        "members": plain(meeting.members),
        "agenda": [decision_content(item) for item in meeting.agenda.all()],
        **{name: rows for name, rows in if_present.items() if rows},
    }


def waiver_content(waiver: Waiver) -> dict[str, Any]:
    terms = signed_snapshot(waiver, ("number", "problem", *Waiver.FIELDS), always.WAIVER)
    return terms | {"units": plain(waiver.units)}
