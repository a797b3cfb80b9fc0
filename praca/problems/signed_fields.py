"""The fields that a signature covers even when blank. Never change these.

Any other signed field, such as one added later, is covered once it is set: see `signed_snapshot`.
"""

REPORT = frozenset(
    {
        "number",
        "initiator",
        "analyst",
        "analysed_on",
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
        "description",
        "measured",
        "specified",
        "operating_hours",
        "operating_cycles",
        "host_computer",
        "containment",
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
        "disposition",
        "disposition_rationale",
        "fix_scope",
        "claimed_effectiveness",
        "claimed_diagnosis",
        "review_date",
        "no_action_reason",
    }
)
ACTION = frozenset(
    {
        "id",
        "text",
        "owner",
        "due_date",
        "change_number",
        "regression_testing",
        "done_date",
        "completion_note",
    }
)
PART = frozenset({"id", "name", "part_number", "serial", "model", "lot", "supplier"})
DAMAGE_EFFECT = frozenset(
    {
        "id",
        "item",
        "function",
        "causes",
        "damage_mode",
        "local_effect",
        "next_level_effect",
        "end_effect",
    }
)
CAUSE = frozenset({"id", "text", "parent", "state", "gate"})
RAISED = frozenset({"id", "problem", "type", "text", "owner", "due_date"})  # A meeting's action.
ATTACHMENT = frozenset({"id", "part", "name", "caption", "size", "sha256"})
VERIFICATION = frozenset({"date", "evidence", "confirming_run", "effectiveness", "diagnosis"})
VOTE = frozenset({"voter", "choice", "comment"})
MEETING = frozenset({"number", "date", "place", "minutes"})
WAIVER = frozenset(
    {"number", "problem", "requirement", "rationale", "other_articles", "expires_on"}
)

ROWS = {"actions": ACTION, "parts": PART, "damage_effects": DAMAGE_EFFECT}
