"""The downtime panel on a report's page."""

from typing import Any

from growth.design.maintenance.services import why_no_more
from praca.common.related import read_related
from praca.problems.models import Problem


def downtime_panel(problem: Problem, contributes: bool) -> dict[str, Any]:
    read_related(problem, "downtimes")
    return {
        "problem": problem,
        "downtimes": problem.rows("downtimes"),
        "contributes": contributes,
        "may_add": contributes and not why_no_more(problem),
    }
