from praca.problems.models.problem import Problem, ProblemQuerySet
from praca.problems.models.rows import (
    Comment,
    CorrectiveAction,
    DamageEffect,
    DefectivePart,
    ReportRow,
    Verification,
)
from praca.problems.models.rules import SigningRule

__all__ = [
    "Comment",
    "CorrectiveAction",
    "DamageEffect",
    "DefectivePart",
    "Problem",
    "ProblemQuerySet",
    "ReportRow",
    "SigningRule",
    "Verification",
]
