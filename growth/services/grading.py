"""Judging an input by the project's factors. The result goes the way that a typed value would."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone

from growth.methods.classes import graded
from growth.models import Campaign, ChangeRequest, Factor, FaultClass, Graded, Grading, TestType
from growth.models.grading import INPUT_OF
from growth.services import starter_scales
from growth.services.campaigns import edit_campaign, edit_fault_class, edit_test_type
from praca.accounts.models import User
from praca.common.errors import Refused
from praca.common.fields import LONGEST_TEXT
from praca.common.models import assign
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.problems import services as problems
from praca.problems.models import Problem
from praca.projects.access import writing
from praca.projects.models import Project
from praca.projects.roles import CONTRIBUTORS, Role

FACTOR_KEEPERS = frozenset({Role.SMA, Role.ASSURANCE_MANAGER, Role.ADMIN})
MOST_FACTORS = 20

Target = Campaign | FaultClass | TestType | Problem
_KINDS: dict[type, tuple[Graded, str, Any]] = {
    Campaign: (Graded.PRIOR, "campaign", edit_campaign),
    FaultClass: (Graded.PRIOR, "fault_class", edit_fault_class),
    TestType: (Graded.TEST, "test_type", edit_test_type),
    Problem: (Graded.FIX, "problem", problems.edit),
}


def add_factor(user: User, project: Project, **values: Any) -> Factor:
    with writing(user, project, FACTOR_KEEPERS):
        factor = Factor(project=project)
        assign(factor, values, ("subject", *Factor.FIELDS))
        journal.create(user, "factor.added", factor)
        return _within_limit(factor)


def add_starter_factors(user: User, project: Project) -> list[Factor]:
    """Adds the starter scales for each kind of input that has no factor in use."""
    with writing(user, project, FACTOR_KEEPERS):
        if not (wanted := missing_starter_factors(project)):
            raise Refused("Every kind of input has its factors, or has had the starter scales.")
        for factor in wanted:
            factor.project = project
            journal.create(user, "factor.added", factor, reason=starter_scales.NOTE)
        return wanted


def missing_starter_factors(project: Project) -> list[Factor]:
    present = list(project.factors.all())
    in_use = {each.subject for each in present if not each.retired}
    taken = {(each.subject, each.name.casefold()) for each in present}
    return [
        factor
        for subject in Graded.values
        for factor in starter_scales.starter_factors(subject)
        if subject not in in_use and (subject, factor.name.casefold()) not in taken
    ]


def edit_factor(user: User, factor: Factor, version: int, **values: Any) -> Factor:
    with writing(user, factor.project, FACTOR_KEEPERS):
        factor = Factor.objects.get(pk=factor.pk)
        factor.check_version(version)
        journal.update(user, "factor.edited", factor, values, allowed=Factor.FIELDS)
        return _within_limit(factor)


def _within_limit(factor: Factor) -> Factor:
    if len(factors_in_use(factor.project, factor.subject)) > MOST_FACTORS:
        raise Refused(f"An input can have {MOST_FACTORS} factors. Retire one first.")
    return factor


def factors_in_use(project: Project, subject: str) -> list[Factor]:
    return list(project.factors.filter(subject=subject, retired=False))


def subject_of(target: Target) -> Graded:
    return _KINDS[type(target)][0]


def record_of(target: Target) -> Campaign | Problem:
    """The record whose version and history the graded input shares."""
    return target if isinstance(target, Campaign | Problem) else target.campaign


def require_factors(project: Project, subject: Graded) -> list[Factor]:
    if factors := factors_in_use(project, subject):
        return factors
    raise Refused(
        f"The project has no factors for {str(subject.label).lower()} yet. "
        "S&MA or an administrator adds them, or the starter scales, under Settings, Grading."
    )


def grade(
    user: User, target: Target, version: int, *, grades: Mapping[str, str], rationale: str
) -> tuple[Grading, ChangeRequest | None]:
    """`grades` gives a grade's name for each factor's name. Also gives any request that waits."""
    subject, link, edit = _KINDS[type(target)]
    record = record_of(target)
    with writing(user, record.project, CONTRIBUTORS):
        chosen = _chosen(require_factors(record.project, subject), grades)
        rationale = required_text("rationale", rationale, "Say why you gave these grades.")
        result = graded((factor.scale[name], factor.weight) for factor, name in chosen)
        lines = [f"{factor}: {name} ({factor.scale[name]})" for factor, name in chosen]
        reason = "\n".join([f"Graded as {result}.", *lines, rationale])[:LONGEST_TEXT]
        outcome = edit(user, target, version, reason=reason, **{INPUT_OF[subject]: result})
        record = type(record).objects.get(pk=record.pk)
        grading = Grading(
            project=record.project,
            subject=subject,
            grades=[_as_it_stood(factor, name) for factor, name in chosen],
            result=result,
            rationale=rationale,
            graded_by=user,
            date=timezone.localdate(),
            **{link: target, _KINDS[type(record)][1]: record},
        )
        journal.create(user, "input.graded", grading, subject=record, reason=reason)
        return grading, outcome if isinstance(outcome, ChangeRequest) else None


def _chosen(factors: list[Factor], grades: Mapping[str, str]) -> list[tuple[Factor, str]]:
    faults = [
        f"Grade “{factor}” as one of: {', '.join(factor.scale)}."
        for factor in factors
        if grades.get(factor.name) not in factor.scale
    ]
    unknown = grades.keys() - {factor.name for factor in factors}
    faults += [f"“{name[:100]}” is not a factor in use." for name in sorted(unknown)]
    if faults:
        raise ValidationError({"grades": faults})
    return [(factor, grades[factor.name]) for factor in factors]


def _as_it_stood(factor: Factor, name: str) -> dict[str, Any]:
    value = str(factor.scale[name])
    return {"factor": factor.name, "weight": factor.weight, "grade": name, "range": value}
