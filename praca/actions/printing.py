"""Actions as a table of a PDF."""

from collections.abc import Iterator, Sequence

from praca.actions.filters import STATUSES
from praca.printing.blocks import Block, table
from praca.problems.models import CorrectiveAction, Problem
from praca.problems.selectors import other_actions_of


def other_action_blocks(problem: Problem) -> Iterator[Block]:
    return action_table(other_actions_of(problem))


def action_table(actions: Sequence[CorrectiveAction], with_report: bool = False) -> Iterator[Block]:
    """Nothing, for no actions."""
    if actions:
        widths = {"Action": 7.5, "Type": 2.4, "Owner": 4.4, "Due": 2.4, "Status": 3.3}
        yield table(widths, (_row(action, with_report) for action in actions))


def _row(action: CorrectiveAction, with_report: bool) -> list[str]:
    report = f"{action.problem}: " if with_report and action.problem else ""
    first = f"\nFirst due {action.first_due}" if action.slip_days else ""
    status = f"{STATUSES[action.status]} {action.done_date or ''}\n{action.completion_note}"
    due = f"{action.due_date}{first}"
    owner = action.owned_by + (f"\nAt first {action.first_owner}" if action.first_owner else "")
    return [report + action.text, action.get_type_display(), owner, due, status.strip()]
