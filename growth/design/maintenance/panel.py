"""The downtime panel on a report's page."""

from typing import Any

from praca.common.orm.related import read_related
from praca.problems.choices import LinkKind
from praca.problems.models import Problem


def downtime_panel(problem: Problem, contributes: bool) -> dict[str, Any]:
    read_related(problem, "downtimes")
    downtimes = problem.rows("downtimes")
    return {
        "problem": problem,
        "downtimes": downtimes,
        "duplicate": bool(downtimes)
        and problem.links.filter(kind=LinkKind.DUPLICATE_OF, removed=False).exists(),
        "contributes": contributes,
    }
