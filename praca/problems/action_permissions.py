"""What one person may do to an action of any type."""

from praca.accounts.models import User
from praca.common.errors import Forbidden, Refused, permitted
from praca.problems.choices import ReportState
from praca.problems.models import CorrectiveAction
from praca.problems.permissions import ReportPermissions
from praca.projects.access import require_role
from praca.projects.roles import CONTRIBUTORS, REPORTERS, Roles

# For a corrective action, the step of the workflow table that each verb is.
STEP_OF = {
    "complete": "complete_action",
    "reschedule": "reschedule_action",
    "edit": "edit_analysis",
    "strike": "edit_analysis",
}


def require_may(verb: str, action: CorrectiveAction, user: User, roles: Roles) -> None:
    if action.is_corrective:
        ReportPermissions(action.problem, user, roles).require(STEP_OF[verb], action)
    elif verb == "complete":
        require_role(roles, REPORTERS)
        if not (roles & CONTRIBUTORS or user.pk in action.owner_ids):
            raise Forbidden("A reporter can mark only their own actions done.")
    else:
        require_role(roles, CONTRIBUTORS)
    if action.removed:
        raise Refused("This action has been struck out.")
    if action.problem and action.problem.state == ReportState.VOID:
        raise Refused(f"{action.problem} is void, so its actions have lapsed.")
    if verb == "reschedule" and action.done_date:
        raise Refused("This action is done, so its owner and due date stay as they were.")
    if verb == "edit" and action.meeting and action.meeting.closed:
        raise Refused("Signed minutes hold its words. Strike it out, and add another.")
    if verb == "edit" and action.done_date and not action.is_corrective:
        raise Refused("This action is done. To reword it, first clear its completion.")


def allowed_verbs(action: CorrectiveAction, user: User, roles: Roles) -> list[str]:
    return [verb for verb in STEP_OF if permitted(require_may, verb, action, user, roles)]
