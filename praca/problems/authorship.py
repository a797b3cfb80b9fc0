"""The warning for S&MA who are about to become an author of a report."""

from praca.problems.permissions import ReportPermissions
from praca.projects.slots import is_independent_sma
from praca.projects.team import Team

# The steps of the workflow table whose taker can no longer sign for S&MA.
AUTHORING_STEPS = ("edit_analysis", "send_to_review", "complete_action", "set_final_code")


def authorship_warning(standing: ReportPermissions) -> str:
    """Blank unless this person could now sign the report for S&MA."""
    user, problem = standing.user, standing.problem
    if not is_independent_sma(user, standing.roles, standing.authors):
        return ""
    others = Team(problem.project_id).independent_sma({user.pk, *standing.authors})
    return (
        f"Saving this makes you an author of {problem}: you can then never verify it or sign it "
        "for S&MA. "
        + ("" if others else "No other member can do so. ")
        + "To stay independent, have a project engineer do this."
    )
