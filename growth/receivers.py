"""Campaigns follow the reports and the tree, inside the transaction that changes them."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Model, Q
from django.dispatch import receiver

from growth.models import CaseFailure, Outcome, Placement, Run
from growth.services.placing import campaigns_counting, place, place_all, place_new
from growth.services.staleness import mark_stale
from praca.accounts.models import User
from praca.common.orm.prepared import prepared
from praca.journal.models import Entry
from praca.journal.signals import entry_written
from praca.problems.models import Problem, Verification
from praca.problems.signals import problem_changed, problems_changed, verification_proposed
from praca.projects.models import Project
from praca.projects.signals import tree_changed


@receiver(problem_changed)
def follow_problem(problem: Problem, actor: User, **kwargs: Any) -> None:
    place(actor, problem)
    mark_stale(pk for model in (Run, Placement) for pk in _campaigns_of(problem.pk, model=model))


@prepared
def _campaigns_of(pk: int, *, model: Any) -> Any:
    return _holding(model, "exact", pk)


@receiver(problems_changed)
def follow_many(problems: list[Problem], actor: User, new: bool, **kwargs: Any) -> None:
    if new:
        place_new(actor, problems)
    else:
        _mark_campaigns_of(problems)


def _mark_campaigns_of(problems: list[Problem]) -> None:
    mark_stale(pk for model in (Run, Placement) for pk in _holding(model, "in", problems))


def _holding(model: Any, lookup: str, problems: Any) -> Any:
    """The ids of the campaigns in which such rows hold these reports or their occurrences."""
    occurrences = Problem.objects.filter(**{f"occurrence_of__{lookup}": problems})
    its_fault = Q(**{f"problem__{lookup}": problems}) | Q(problem__in=occurrences.values("pk"))
    return model.objects.filter(its_fault).order_by().values_list("campaign", flat=True).distinct()


@receiver(entry_written)
def follow_approval_rule(entry: Entry, row: Model, **kwargs: Any) -> None:
    if isinstance(row, Project) and "approve_inputs" in entry.before:
        mark_stale(row.campaigns.values_list("pk", flat=True))


@receiver(tree_changed)
def follow_tree(project: Project, actor: User, **kwargs: Any) -> None:
    place_all(actor, project)


@receiver(verification_proposed)
def note_campaigns(verification: Verification, **kwargs: Any) -> None:
    if not verification.problem.dropped:
        verification.campaigns = sorted(campaigns_counting(verification.problem))


@receiver(verification_proposed)
def check_against_runs(verification: Verification, **kwargs: Any) -> None:
    problem, run = verification.problem, verification.confirming_run
    reports = [problem, *problem.sharers]
    cases = CaseFailure.objects.filter(problem__in=reports, run__outcome=Outcome.FAIL)
    runs = Run.objects.filter(Q(problem__in=reports) | Q(pk__in=cases.values("run")), void=False)
    last = runs.order_by("date", "entered").last()
    if last and last.date > verification.date:
        raise ValidationError({"date": f"The fault was seen later, in {last} on {last.date}."})
    if run is None:
        return
    run.refresh_from_db()
    if not Run.objects.could_confirm(problem).filter(pk=run.pk).exists():
        message = (
            f"Choose a pass on or after {problem.worked_until}, when the work was done, "
            "from a campaign that takes in this report’s item."
        )
        raise ValidationError({"confirming_run": message})
    if run.date > verification.date:
        raise ValidationError({"confirming_run": f"{run} came after the verification date."})
    if last and run.happened < last.happened:
        raise ValidationError({"confirming_run": f"{run} came before the problem was last seen."})
