"""Defect codes suggested by those of similar reports."""

from collections import defaultdict
from dataclasses import dataclass

from praca.codes.models import DefectCode
from praca.problems.choices import ReportState
from praca.problems.models import Problem
from praca.projects.models import Project
from praca.search.similar import Similar

MOST_CODES = 5
INITIAL_WEIGHT = 0.5  # A first guess counts for less than a finding.


@dataclass(frozen=True)
class Suggestion:
    code: DefectCode
    share: float  # Of the weight of all the codes that could be suggested.
    problems: list[Problem]


def suggested_codes(project: Project, similar: list[Similar]) -> list[Suggestion]:
    """Best first, of those that the project offers."""
    weights: dict[int, float] = defaultdict(float)
    sources = defaultdict(list)
    for each in similar:
        problem = each.problem
        # Squared, so that one close match outweighs a few distant ones.
        for pk, weight in {
            problem.initial_code_id: INITIAL_WEIGHT,
            problem.final_code_id: 1,
        }.items():
            if pk and problem.state != ReportState.VOID:
                weights[pk] += weight * each.score**2
                sources[pk].append(problem)
    offered = DefectCode.objects.of(project).filter(pk__in=weights, retired=False)  # type: ignore[misc]
    total = sum(weights[code.pk] for code in offered)
    return [
        Suggestion(code, round(weights[code.pk] / total, 3), sources[code.pk])
        for code in sorted(offered, key=lambda code: -weights[code.pk])[:MOST_CODES]
    ]
