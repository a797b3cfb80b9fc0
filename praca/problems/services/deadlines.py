"""Recording that a deadline was met, where no signature shows it."""

import datetime

from praca.accounts.models import User
from praca.common.errors import Refused
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.problems.choices import ReportState
from praca.problems.models import Deadline
from praca.problems.permissions import ReportPermissions
from praca.problems.services.editing import check_not_before_found
from praca.problems.services.locking import locked
from praca.problems.workflow import LIAISON
from praca.projects.access import require_role
from praca.projects.roles import SIGNERS


def require_may_record(standing: ReportPermissions, deadline: Deadline) -> None:
    notifying = deadline.kind == Deadline.Kind.NOTIFICATION
    require_role(standing.roles, LIAISON if notifying else SIGNERS)
    if deadline.kind not in Deadline.RECORDED_BY_HAND:
        raise Refused("Only the report’s signatures meet this deadline.")
    if deadline.dropped or standing.problem.state == ReportState.VOID:
        raise Refused("This deadline no longer applies.")


def record_met(
    user: User, deadline: Deadline, version: int, met_on: datetime.date, note: str
) -> Deadline:
    """Also to correct the day."""
    with locked(user, deadline.problem) as standing:
        deadline = standing.problem.deadlines.get(pk=deadline.pk)
        require_may_record(standing, deadline)
        deadline.check_version(version)
        values = {"met_on": met_on, "note": required_text("note", note, "Say what was done.")}
        check_not_before_found(standing.problem, values, "met_on")
        if journal.update(user, "deadline.met", deadline, values):
            action, why = f"report.{deadline.kind}_recorded", f"On {met_on}: {deadline.note}"
            journal.note(user, action, standing.problem, reason=why)
        return deadline
