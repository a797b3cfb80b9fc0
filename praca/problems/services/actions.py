"""Actions of every type. What is signed of a corrective one is written in `editing.py`."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError

from praca.accounts.models import User
from praca.common.models import assign
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.problems.action_permissions import require_may
from praca.problems.choices import ActionType, ReportState
from praca.problems.deadlines import follow_report
from praca.problems.models import CorrectiveAction, Meeting, Problem
from praca.problems.services import editing
from praca.problems.services.locking import locked
from praca.problems.services.meetings import note_on_meeting, open_meeting
from praca.projects.access import writing
from praca.projects.roles import CONTRIBUTORS

_EDITABLE = ("text", "change_number", "regression_testing")


def add_action(user: User, problem: Problem, version: int, **values: Any) -> CorrectiveAction:
    """It is corrective unless `type` says otherwise. No other type overwrites or locks anything."""
    if values.get("type", ActionType.CORRECTIVE) == ActionType.CORRECTIVE:
        values.pop("type", None)
        return editing.add_row(user, problem, version, CorrectiveAction, **values)
    with locked(user, problem) as standing:
        standing.require("add_other_action")
        return _add(user, CorrectiveAction(problem=standing.problem), values)


def raise_action(
    user: User, meeting: Meeting, problem: Problem | None = None, **values: Any
) -> CorrectiveAction:
    """An action from a meeting, for a report or for the meeting alone."""
    values.setdefault("type", ActionType.FOLLOW_UP)
    if values["type"] == ActionType.CORRECTIVE:
        message = "A corrective action is reviewed and signed, so add it to its report’s section E."
        raise ValidationError({"type": message})
    with open_meeting(user, meeting, CONTRIBUTORS) as meeting:
        if problem:
            problem = meeting.project.problems.submitted().filter(pk=problem.pk).first()
            if problem is None or problem.state == ReportState.VOID:
                raise ValidationError({"problem": "Choose a report of this project, not void."})
        action = _add(user, CorrectiveAction(problem=problem, meeting=meeting), values)
        _note_for_minutes(user, "meeting.action_raised", action)
        return action


def _add(user: User, action: CorrectiveAction, values: dict[str, Any]) -> CorrectiveAction:
    values = editing.with_team_lead(values)
    assign(action, values, ("type", *action.FIELDS, *action.UNSIGNED))
    editing.check_worker(action.subject, values, "owner")
    _check_due_date(action, values)
    journal.create(user, f"{action.noun}.added", action, subject=action.subject)
    return action


def _check_due_date(action: CorrectiveAction, values: dict[str, Any]) -> None:
    if action.problem:
        editing.check_not_before_found(action.problem, values, "due_date")


def _note_for_minutes(user: User, what: str, action: CorrectiveAction) -> None:
    if action.meeting and action.problem:
        note_on_meeting(user, what, action.meeting, f"{action.problem}: {action}")


@contextmanager
def _current(
    user: User, action: CorrectiveAction, version: int, verb: str
) -> Iterator[CorrectiveAction]:
    """`version` is that of the action's report or, with none, of its meeting."""
    with writing(user, action.project) as roles:
        action = CorrectiveAction.every_type.get(pk=action.pk)
        require_may(verb, action, user, roles)
        journal.require_row_seen(action.subject, version, action)
        yield action


def _update(
    user: User, what: str, action: CorrectiveAction, values: dict[str, Any], **options: Any
) -> bool:
    name = f"{action.noun}.{what}"
    return bool(journal.update(user, name, action, values, subject=action.subject, **options))


def reschedule_action(
    user: User, action: CorrectiveAction, version: int, reason: str, **values: Any
) -> CorrectiveAction:
    """Change any of `due_date`, `owner` and `team`."""
    with _current(user, action, version, "reschedule") as action:
        reason = required_text("reason", reason)
        values = editing.with_team_lead(values, action)
        proposed, subject = CorrectiveAction.every_type.get(pk=action.pk), action.subject
        _, changed = journal.propose(proposed, values, allowed=action.SCHEDULE, subject=subject)
        if not changed:
            raise ValidationError({"due_date": "Give another due date, owner or team."})
        if "due_date" in changed:
            _check_due_date(action, values)
        if "owner" in changed:
            editing.check_worker(subject, values, "owner")
        _update(user, "rescheduled", action, action.keeping_first(values), reason=reason)
        if action.is_corrective and subject.state == ReportState.ANALYSIS:
            subject.mark_content_changed()  # Or a form that is open would put the old date back.
        return action


def edit_action(
    user: User, action: CorrectiveAction, version: int, **values: Any
) -> CorrectiveAction:
    if action.is_corrective:
        return editing.edit_row(user, action, version, **values)
    if moved := values.keys() & set(action.SCHEDULE):
        raise ValidationError(dict.fromkeys(moved, "Reschedule the action to change this."))
    with _current(user, action, version, "edit") as action:
        if _update(user, "edited", action, values, allowed=_EDITABLE):
            _note_for_minutes(user, "meeting.action_edited", action)
        return action


def complete_any_action(
    user: User, action: CorrectiveAction, version: int, **values: Any
) -> CorrectiveAction:
    """Set `done_date` and `completion_note`. No date marks the action not done."""
    if action.is_corrective:
        return editing.complete_action(user, action, version, **values)
    with _current(user, action, version, "complete") as action:
        if action.problem:
            editing.check_not_before_found(action.problem, values, "done_date")
        what = "done" if values.get("done_date", action.done_date) else "not_done"
        _update(user, what, action, values, allowed=action.COMPLETION)
        if action.problem and action.problem.report_class_id:
            follow_report(user, action.problem)
        return action


def strike_action(
    user: User, action: CorrectiveAction, version: int, reason: str
) -> CorrectiveAction:
    if action.is_corrective:
        return editing.remove_row(user, action, version, reason)
    with _current(user, action, version, "strike") as action:
        reason = required_text("reason", reason)
        _update(user, "struck_out", action, {"removed": True}, reason=reason)
        return action
