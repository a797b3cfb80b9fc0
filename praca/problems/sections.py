"""Which field stands in which section of the form, and what each signature covers."""

from typing import Any

from praca.journal.values import snapshot
from praca.problems.choices import Signing
from praca.problems.models import (
    CorrectiveAction,
    DamageEffect,
    DefectivePart,
    Problem,
    ReportRow,
    Verification,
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
    ),
    "D": ("disposition", "disposition_rationale"),
    "E": (
        "fix_scope",
        "claimed_effectiveness",
        "claimed_diagnosis",
        "review_date",
        "no_action_reason",
    ),
}

FINDER_FIELDS = FIELDS["A"] + FIELDS["B"]
ENGINEER_FIELDS = FIELDS["C"] + FIELDS["D"] + FIELDS["E"]
# Whoever files may say that it was a failure, so that the figure drops before anyone analyses it.
FILING_FIELDS = (*FINDER_FIELDS, "kind")
# What a ruling of not relevant covers. It can come before the analysis, which must stay open.
RULED_ON = tuple(name for name in FINDER_FIELDS if name != "process")

ROWS: dict[str, type[ReportRow]] = {
    "actions": CorrectiveAction,
    "parts": DefectivePart,
    "damage_effects": DamageEffect,
}


def signed_content(problem: Problem, step: Signing) -> dict[str, Any]:
    """A review covers A to E as planned. Later steps add what was done since, and F."""
    if step == Signing.NOT_RELEVANT:
        return snapshot(problem, ["number", "initiator", *RULED_ON])
    planned = step == Signing.REVIEW
    names = ["number", "initiator", "analyst", "analysed_on", *FINDER_FIELDS, *ENGINEER_FIELDS]
    if planned and not problem.final_code_reviewed:
        names.remove("final_code")
    content = snapshot(problem, names)
    for relation, model in ROWS.items():
        fields = ["id", *model.FIELDS]
        if model is CorrectiveAction and not planned:
            fields += CorrectiveAction.COMPLETION
        content[relation] = [snapshot(row, fields) for row in problem.rows(relation)]
    if not planned and (verification := problem.verification):
        content["verification"] = snapshot(verification, Verification.FIELDS)
    return content
