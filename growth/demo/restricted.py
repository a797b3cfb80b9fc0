"""One restricted report. Sign in as the reporter or the viewer to see it from outside."""

from django.utils import timezone

from growth.demo.team import Team
from praca.problems.models import Problem
from praca.problems.services import file_problem
from praca.projects.models import Project
from praca.restrictions.services import add_group, restrict

_OUTSIDE = ("reporter", "viewer")


def add_restricted_report(team: Team, project: Project) -> Problem:
    members = [user for name, user in team.items() if name not in _OUTSIDE]
    group = add_group(team["sma"], project, members, name="Export controlled")
    problem = file_problem(
        team["engineer"],
        project,
        title="Detector’s dark current rises after vibration",
        description="It rose after the second axis, and had not settled an hour later.",
        date_identified=timezone.localdate(),
    )
    return restrict(team["engineer"], problem, group, "It gives the detector’s performance.")
