"""The downtime panel on a report's page."""

from typing import Any

from growth.design.maintenance.services import why_no_more
from praca.problems.models import Problem


def downtime_panel(problem: Problem, contributes: bool) -> dict[str, Any]:
    return {
        "problem": problem,
        "downtimes": problem.downtimes.filter(removed=False),
        "contributes": contributes,
        "may_add": contributes and not why_no_more(problem),
    }
