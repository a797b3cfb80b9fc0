"""Every write to a problem report. Each takes the acting user, and the version that they saw."""

from praca.problems.services.editing import (
    add_comment,
    add_row,
    complete_action,
    edit,
    edit_row,
    remove_row,
)
from praca.problems.services.filing import (
    discard_draft,
    file_problem,
    note_failed_run,
    save_draft,
    submit,
)
from praca.problems.services.rules import set_signing_rule
from praca.problems.services.steps import (
    reject,
    reopen,
    rule_not_relevant,
    rule_relevant,
    send_to_review,
    sign,
    verify,
    void,
)

__all__ = [
    "add_comment",
    "add_row",
    "complete_action",
    "discard_draft",
    "edit",
    "edit_row",
    "file_problem",
    "note_failed_run",
    "reject",
    "remove_row",
    "reopen",
    "rule_not_relevant",
    "rule_relevant",
    "save_draft",
    "send_to_review",
    "set_signing_rule",
    "sign",
    "submit",
    "verify",
    "void",
]
