"""The class that a report gets when nobody has yet signed for one."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError

from praca.problems.models import Problem, ReportClass
from praca.projects.models import Project


def offered_classes(project: Project) -> list[ReportClass]:
    """From the least serious."""
    return list(project.report_classes.filter(retired=False))


def set_first_class(problem: Problem, offered: Sequence[ReportClass]) -> None:
    """Filing is never refused for its class: a failure is raised to one that allows it."""
    chosen = next((each for each in offered if each.pk == problem.report_class_id), None)
    if problem.report_class_id and not chosen:
        raise ValidationError({"report_class": f"{problem.report_class} is not offered here."})
    if not offered:
        return
    chosen = chosen or next((each for each in offered if each.is_default), offered[-1])
    if problem.called_a_failure or problem.is_fault:
        fitting = (each for each in offered if each.allows_failures and each.rank >= chosen.rank)
        chosen = next(fitting, chosen)
    problem.report_class, problem.class_rules = chosen, chosen.rules
