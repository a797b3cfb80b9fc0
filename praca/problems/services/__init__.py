"""Every write to a problem report. Each takes the acting user, and the version that they saw."""

from praca.problems.services.assigning import assign
from praca.problems.services.board import decide_board, defer_board, vote
from praca.problems.services.classing import lower_class, raise_class
from praca.problems.services.combined import (
    edit_with_action,
    send_to_review_and_sign,
    verify_and_sign_closure,
)
from praca.problems.services.dissent import answer_dissent, record_dissent
from praca.problems.services.editing import (
    add_comment,
    add_row,
    complete_action,
    edit,
    edit_row,
    remove_row,
)
from praca.problems.services.extra_fields import add_extra_field, edit_extra_field
from praca.problems.services.filing import (
    discard_draft,
    file_problem,
    note_failed_run,
    save_draft,
    submit,
)
from praca.problems.services.linking import link, unlink
from praca.problems.services.meetings import (
    add_to_agenda,
    convene,
    edit_meeting,
    record_finding,
    sign_minutes,
    take_off_agenda,
)
from praca.problems.services.rules import set_risk_rule, set_signing_rule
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
from praca.problems.services.waivers import (
    edit_waiver,
    request_waiver,
    sign_waiver,
    withdraw_waiver,
)

__all__ = [
    "add_comment",
    "add_extra_field",
    "add_row",
    "add_to_agenda",
    "answer_dissent",
    "assign",
    "complete_action",
    "convene",
    "decide_board",
    "defer_board",
    "discard_draft",
    "edit",
    "edit_extra_field",
    "edit_meeting",
    "edit_row",
    "edit_waiver",
    "edit_with_action",
    "file_problem",
    "link",
    "lower_class",
    "note_failed_run",
    "raise_class",
    "record_dissent",
    "record_finding",
    "reject",
    "remove_row",
    "reopen",
    "request_waiver",
    "rule_not_relevant",
    "rule_relevant",
    "save_draft",
    "send_to_review",
    "send_to_review_and_sign",
    "set_risk_rule",
    "set_signing_rule",
    "sign",
    "sign_minutes",
    "sign_waiver",
    "submit",
    "take_off_agenda",
    "unlink",
    "verify",
    "verify_and_sign_closure",
    "void",
    "vote",
    "withdraw_waiver",
]
