from typing import Any

from django import template

from praca.common.errors import permitted
from praca.problems.choices import ReportState
from praca.problems.models import Deadline, Terminology
from praca.problems.permissions import ReportPermissions
from praca.problems.services.deadlines import require_may_record
from praca.procedure.printing import in_words
from praca.projects.models import Project

register = template.Library()


@register.simple_tag
def deadlines_of(standing: ReportPermissions) -> list[tuple[Deadline, str, bool]]:
    """Each with its status in words, and whether the reader may record it."""
    problem = standing.problem
    if not problem.report_class_id or problem.state == ReportState.VOID:
        return []
    rows = problem.deadlines.filter(dropped=False)
    return [(row, in_words(row), permitted(require_may_record, standing, row)) for row in rows]


@register.simple_tag
def has_chosen_procedure(project: Project) -> Any:
    """Filing a report keeps the usual one."""
    chosen = project.report_classes.exists() or Terminology.of(project.pk).pk
    return bool(chosen or project.problems.submitted().exists())
