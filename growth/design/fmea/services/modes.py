"""Writing the worksheets."""

from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone

from growth.design.fmea.hindsight import hindsight_of
from growth.design.fmea.matching import Index
from growth.design.fmea.models import RETIRED, FailureMode, keys_of, rank, wording_key
from growth.design.fmea.services.acceptance import ADDED, EDITED, end_acceptance
from praca.accounts.models import User
from praca.common.errors import Refused
from praca.common.models import assign
from praca.common.validation import required_text, validate
from praca.journal import services as journal
from praca.problems.choices import ReportState
from praca.problems.models import Problem
from praca.projects.access import writing
from praca.projects.models import Project
from praca.projects.roles import CONTRIBUTORS

_MATCHED_BY = frozenset({"item", "name", "other_names", "identified_on"})


def add_mode(user: User, project: Project, *, reason: str = "", **values: Any) -> FailureMode:
    with writing(user, project, CONTRIBUTORS):
        today, reason = timezone.localdate(), _tidy(reason)
        entered = journal.next_sequence(project.pk)
        mode = FailureMode(project=project, identified_on=today, entered=entered)
        assign(mode, values, FailureMode.FIELDS)
        validate(mode, project.pk)
        _require_own_wordings(mode)
        _require_reason_for_hindsight(mode, reason)
        journal.create(user, ADDED, mode, reason=reason)
        return mode


def add_from_report(user: User, problem: Problem) -> FailureMode:
    """It is dated today, so the failure stays unforeseen. Its criticality is left to be judged."""
    with writing(user, problem.project, CONTRIBUTORS):
        problem = Problem.objects.get(pk=problem.pk)
        if problem.state == ReportState.DRAFT or not wording_key(problem.failure_mode):
            raise Refused("The report names no failure mode yet.")
        if Index(problem.project_id).match(problem.item_id, problem.failure_mode).live:
            raise Refused("The FMEA has this mode already.")
        return add_mode(
            user,
            problem.project,
            item=problem.item,
            name=problem.failure_mode,
            cause=problem.root_cause,
            end_effect=problem.effect,
            reason=f"Seen in {problem}.",
        )


def require_live(mode: FailureMode) -> None:
    if mode.retired_on:
        raise Refused("This mode is retired. Restore it first.")


def edit_mode(
    user: User, mode: FailureMode, version: int, *, reason: str = "", **values: Any
) -> FailureMode:
    with writing(user, mode.project, CONTRIBUTORS):
        mode, proposed = (FailureMode.objects.get(pk=mode.pk) for _ in range(2))
        mode.check_version(version)
        require_live(mode)
        _, changed = journal.propose(proposed, values, allowed=FailureMode.FIELDS)
        if not changed:
            return mode
        reason = _tidy(reason)
        if rank(proposed.criticality) > rank(mode.criticality):
            required_text("reason", reason, "Say why the criticality is lowered.")
        if "name" in changed and wording_key(mode.name) not in proposed.wordings:
            # Signed reports go on using the old name.
            proposed.other_names = f"{proposed.other_names}\n{mode.name}".strip()
            values["other_names"] = proposed.other_names
        _require_own_wordings(proposed)
        if changed.keys() & _MATCHED_BY:
            _require_reason_for_hindsight(proposed, reason)
        end_acceptance(user, mode, "The mode was edited.")
        journal.update(user, EDITED, mode, values, reason=reason)
        return mode


def retire_mode(user: User, mode: FailureMode, version: int, reason: str) -> FailureMode:
    with writing(user, mode.project, CONTRIBUTORS):
        mode = FailureMode.objects.get(pk=mode.pk)
        mode.check_version(version)
        require_live(mode)
        reason, values = required_text("reason", reason), {"retired_on": timezone.localdate()}
        end_acceptance(user, mode, "The mode was retired.")
        journal.update(user, RETIRED, mode, values, reason=reason)
        return mode


def require_retired(mode: FailureMode) -> None:
    if not mode.retired_on:
        raise Refused("This mode is not retired.")


def restore_mode(user: User, mode: FailureMode, version: int, reason: str) -> FailureMode:
    with writing(user, mode.project, CONTRIBUTORS):
        mode = FailureMode.objects.get(pk=mode.pk)
        mode.check_version(version)
        require_retired(mode)
        _require_own_wordings(mode)
        reason = required_text("reason", reason)
        journal.update(user, "failure_mode.restored", mode, {"retired_on": None}, reason=reason)
        return mode


def _tidy(reason: str) -> str:
    return reason.strip() and required_text("reason", reason)


def _require_own_wordings(mode: FailureMode) -> None:
    """Or a report could mean either of two modes."""
    siblings = FailureMode.objects.live().filter(item=mode.item).exclude(pk=mode.pk)
    own = mode.wordings
    for name, other_names in siblings.values_list("name", "other_names"):
        if shared := own & keys_of(name, other_names):
            field = "name" if wording_key(mode.name) in shared else "other_names"
            message = f"This item’s mode “{name}” goes by those words already."
            raise ValidationError({field: message})


def _require_reason_for_hindsight(mode: FailureMode, reason: str) -> None:
    if not reason and (effect := hindsight_of(mode.project_id, [mode])):
        raise ValidationError({"reason": f"{effect} Say why."})
