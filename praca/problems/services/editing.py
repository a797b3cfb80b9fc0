"""Changes to the content of a submitted report."""

from collections.abc import Collection
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.utils import timezone

from praca.accounts.models import User
from praca.codes.models import DefectCode
from praca.common.errors import Forbidden, Refused
from praca.common.models import assign
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.problems import extra
from praca.problems.choices import ReportKind, ReportState
from praca.problems.guards import objection_to_sharing
from praca.problems.markdown import with_markdown
from praca.problems.models import Comment, CorrectiveAction, Meeting, Problem, ReportRow, RiskRule
from praca.problems.own_lists import with_meanings
from praca.problems.permissions import ReportPermissions
from praca.problems.sections import (
    ENGINEER_FIELDS,
    FINDER_FIELDS,
    OWN_ENGINEER_FIELDS,
    OWN_FIELDS,
    RULED_ON,
)
from praca.problems.services.locking import admit, announce, locked
from praca.projects.roles import CONTRIBUTORS, REPORTERS, needed_in_words
from praca.projects.unit_items import with_item_of_unit

Row = TypeVar("Row", bound=ReportRow)
_EDITABLE = (*FINDER_FIELDS, *ENGINEER_FIELDS, *OWN_FIELDS, "extra_fields", "markdown")
_BY_ENGINEERS = {*ENGINEER_FIELDS, *OWN_ENGINEER_FIELDS}
FIXED_FOR_REPORTERS = (
    "Reliability and readiness rest on a report’s item, unit, date, hours and cycles. "
    "To have one corrected, ask a project engineer in a comment."
)
# Who can be named in each field. An assignee moves the report on, which a reporter cannot.
_WORKERS = {"owner": REPORTERS, "assignee": CONTRIBUTORS}


def edit(user: User, problem: Problem, version: int, *, reason: str = "", **values: Any) -> Problem:
    """Change any fields of sections A to E that the state and the user's roles allow."""
    with locked(user, problem) as standing:
        problem = standing.problem
        if problem.state == ReportState.DRAFT:
            raise Refused("This is a draft: save it as one, or submit it.")
        values = with_meanings(problem, with_item_of_unit(problem, values))
        values, sections = extra.gather(problem, values)
        engineers_extra = bool(sections & set(extra.ENGINEER_SECTIONS))
        step = "edit_analysis" if engineers_extra else _step_needed(problem, values)
        admit(standing, step, version)
        proposed = Problem.objects.get(pk=problem.pk)
        _, changed = journal.propose(proposed, with_markdown(problem, values), allowed=_EDITABLE)
        # A text that turns into Markdown, or back, reads differently.
        reworded = changed.keys() | set(problem.markdown) ^ set(proposed.markdown)
        if changed.keys() & standing.fixed_fields:
            raise Forbidden(FIXED_FOR_REPORTERS)
        _refuse_retired_codes(proposed, changed)
        if changed.get("occurrence_of"):
            _check_parent(proposed, Problem.objects.get(pk=changed["occurrence_of"]["id"]))
        ruled_on = reworded & set(RULED_ON) or sections & set(extra.FINDER_SECTIONS)
        if not problem.relevant and ruled_on:
            raise Refused(
                "S&MA ruled this failure not relevant on what sections A and B say. "
                "To change them, first use “Count it again”."
            )
        if _is_lowering(problem, proposed):
            message = "Say why this is less severe than was stated before."
            reason = required_text("reason", reason, message)
        values = values_to_save(proposed, changed)
        if not journal.update(user, "report.edited", problem, values, reason=reason):
            return problem
        if engineers_extra or reworded & _BY_ENGINEERS:
            problem.authors.add(user)
        return announce(user, problem)


def values_to_save(proposed: Problem, changed: dict[str, Any]) -> dict[str, Any]:
    """The changed fields of an edit, with those that follow from them."""
    values = {name: getattr(proposed, name) for name in changed} | held_for_figure(proposed)
    if changed.keys() & {"occurrence_of", "date_identified"}:
        values["occurrence_signed"] = False
    return values


def _step_needed(problem: Problem, values: dict[str, Any]) -> str:
    if set(values) == {"final_code"} and problem.state == ReportState.ACTION:
        return "set_final_code"
    return "edit_analysis" if set(values) & _BY_ENGINEERS else "edit_filing"


def _refuse_retired_codes(problem: Problem, changed: dict[str, Any]) -> None:
    retired = DefectCode.objects.of(problem.project).filter(retired=True)  # type: ignore[misc]
    for name in ("initial_code", "final_code"):
        if changed.get(name) and retired.filter(pk=changed[name]["id"]).exists():
            raise ValidationError({name: f"{getattr(problem, name)} is retired in this project."})


def _check_parent(problem: Problem, parent: Problem) -> None:
    if objection := objection_to_sharing(problem, parent):
        raise ValidationError({"occurrence_of": objection})


def _risk(problem: Problem) -> tuple[int, int, int]:
    """Its three ratings, each higher for worse, and 0 if not given."""
    software = 5 - problem.software_severity if problem.software_severity else 0
    return problem.impact or 0, problem.understanding or 0, software


def _is_lowering(old: Problem, new: Problem) -> bool:
    if any(before > after for before, after in zip(_risk(old), _risk(new), strict=True)):
        return True
    if old.kind == ReportKind.FAILURE and new.kind != ReportKind.FAILURE:
        return True
    return old.severity is not None and (new.severity is None or old.severity.exceeds(new.severity))


def held_for_figure(problem: Problem, rule: RiskRule | None = None) -> dict[str, Any]:
    """The counted severity and red flag: the worst stated since S&MA last signed."""
    stated, held = problem.severity, problem.counted_severity
    flagged = (rule or RiskRule.of(problem.project_id)).flags(problem.impact, problem.understanding)
    values = {
        "counted_severity": held if stated is None else stated.at_least(held),
        "red_flag": problem.red_flag or flagged,
    }
    return values | problem.as_failure() if problem.kind == ReportKind.FAILURE else values


def add_row(
    user: User, problem: Problem, version: int, kind: type[Row], *, reason: str = "", **values: Any
) -> Row:
    """Add a corrective action, a defective part or a line of the damage worksheet."""
    with locked(user, problem) as standing:
        problem = admit(standing, "edit_analysis", version)
        row, values = kind(problem=problem), with_team_lead(values)
        assign(row, values, kind.FIELDS + kind.UNSIGNED)
        check_worker(problem, values, "owner")
        journal.create(user, f"{kind.NOUN}.added", row, subject=problem, reason=reason)
        _authored(standing)
        return row


def edit_row(user: User, row: Row, version: int, *, reason: str = "", **values: Any) -> Row:
    with locked(user, row.problem) as standing:
        problem = admit(standing, "edit_analysis", version)
        row = _current(row, problem)
        values = with_team_lead(values, row)
        _, changed = journal.propose(
            _current(row, problem), values, allowed=row.FIELDS + row.UNSIGNED, subject=problem
        )
        # Once reviewers have seen a date, rejecting the report must not hide its slip.
        if isinstance(row, CorrectiveAction) and problem.analysed_on:
            values = row.keeping_first(values)
        if "owner" in changed:
            check_worker(problem, values, "owner")
        if "text" in changed:
            values["done_date"] = None
        if journal.update(user, f"{row.NOUN}.edited", row, values, subject=problem, reason=reason):
            _authored(standing)
        return row


def remove_row(user: User, row: Row, version: int, reason: str) -> Row:
    with locked(user, row.problem) as standing:
        problem = admit(standing, "edit_analysis", version)
        row = _current(row, problem)
        action, reason = f"{row.NOUN}.struck_out", required_text("reason", reason)
        journal.update(user, action, row, {"removed": True}, subject=problem, reason=reason)
        _authored(standing)
        return row


def complete_action(
    user: User, action: CorrectiveAction, version: int, *, reason: str = "", **values: Any
) -> CorrectiveAction:
    """Set `done_date` and `completion_note`. No date marks the action not done."""
    with locked(user, action.problem) as standing:
        action = _current(action, standing.problem)
        problem = admit(standing, "complete_action", version, action)
        name = "action.done" if values.get("done_date", action.done_date) else "action.not_done"
        allowed = CorrectiveAction.COMPLETION
        check_not_before_found(problem, values, "done_date")
        if journal.update(
            user, name, action, values, allowed=allowed, subject=problem, reason=reason
        ):
            _authored(standing)
        return action


def check_not_before_found(problem: Problem, values: dict[str, Any], field: str) -> None:
    if (values.get(field) or problem.found_on) < problem.found_on:
        raise ValidationError({field: f"It was found later, on {problem.found_on}."})


def add_comment(user: User, problem: Problem, text: str, markdown: Collection[str] = ()) -> Comment:
    with locked(user, problem) as standing:
        standing.require("comment")
        text = required_text("text", text, "Write a comment.")
        comment = Comment(problem=standing.problem, author=user, at=timezone.now())
        values = with_markdown(comment, {"text": text, "markdown": markdown})
        assign(comment, values, ("text", "markdown"))
        journal.create(user, "comment.added", comment, subject=standing.problem)
        return comment


def _current(row: Row, problem: Problem) -> Row:
    row = type(row)._default_manager.get(pk=row.pk)
    if row.removed:
        raise Refused("This line has been struck out.")
    row.problem = problem
    return row


def with_team_lead(values: dict[str, Any], row: Any = None) -> dict[str, Any]:
    """An action that is given to a team, with no owner named, goes to the team's lead."""
    team = values.get("team")
    if team and team != getattr(row, "team", None):
        if team.retired:
            raise ValidationError({"team": f"{team} is retired."})
    elif values.get("owner", True):
        return values
    return values | {"owner": values.get("owner") or (team and team.lead)}


def check_worker(problem: Problem | Meeting, values: dict[str, Any], field: str) -> None:
    person, roles = values.get(field), _WORKERS[field]
    if person and person not in problem.project.people(roles):
        raise ValidationError({field: f"{person} needs {needed_in_words(roles)} on the project."})


def _authored(standing: ReportPermissions) -> None:
    standing.problem.authors.add(standing.user)
    announce(standing.user, standing.problem)
