"""Which campaigns a report with no run counts in. It enters at once and leaves only when signed."""

from collections import defaultdict
from functools import cache
from typing import Any

from django.db.models import Q, QuerySet

from growth.models import Campaign, CaseFailure, ChangeRequest, Decision, Outcome, Placement, Run
from growth.services.proposals import ask_sma, pending_for
from growth.services.staleness import mark_stale
from praca.accounts.models import User
from praca.common.errors import Refused
from praca.common.orm.prepared import prepared
from praca.common.orm.related import children
from praca.journal import services as journal
from praca.problems.failures import IS_FAULT
from praca.problems.models import Problem
from praca.projects.access import writing
from praca.projects.models import Item, Project
from praca.projects.roles import CONTRIBUTORS

_PLACED_AT_ONCE = 10_000


def campaigns_counting(problem: Problem) -> set[int]:
    """The ids of the campaigns that hold this fault, through a run or by its item."""
    if not problem.is_fault:
        return set()
    placed = (each.campaign_id for each in children(problem, "placements") if each.counted)
    return {*_campaigns_by_run(problem.pk), *placed} - set(_retired(problem.project_id))


@prepared
def _retired(project_id: int) -> QuerySet[Campaign, int]:
    return Campaign.objects.filter(project=project_id, retired=True).values_list("pk", flat=True)


def place_all(user: User, project: Project) -> None:
    """Calls `place` on the project's faults, after its tree or campaigns have changed."""
    faults = project.problems.submitted().filter(IS_FAULT)
    orphaned = Run.objects.filter(campaign__retired=True, project=project).exclude(problem=None)
    by_run_alone = Q(seen_in_run=True, placements=None) & ~Q(pk__in=orphaned.values("problem"))
    for problem in faults.exclude(by_run_alone):
        place(user, problem)


def place(user: User, problem: Problem) -> None:
    if not problem.is_fault:
        return
    retired = set(_retired(problem.project_id))
    placements = {
        placement.campaign_id: placement
        for placement in children(problem, "placements")
        if placement.campaign_id not in retired
    }
    if problem.seen_in_run:
        by_run = set(_campaigns_by_run(problem.pk))
        # A run has one report, so those of its other failing cases are placed.
        homes = by_run | set(_campaigns_by_case(problem.pk))
        # A failure does not retire with its campaign: it then counts as one with no run.
        homes = homes and (homes - retired or _nearest_campaigns(problem.item_id))
    else:
        by_run, homes = set(), _nearest_campaigns(problem.item_id)
    for campaign_id in sorted(homes - by_run - placements.keys()):
        placement = Placement(problem=problem, campaign_id=campaign_id)
        journal.create(user, "report.counted_in_campaign", placement, subject=problem)
        mark_stale([campaign_id])
    for campaign_id, placement in placements.items():
        if campaign_id in homes and not placement.belongs:
            _return(user, problem, placement)
        elif campaign_id not in homes and placement.belongs:
            values = {"belongs": False}
            journal.update(user, "report.belongs_elsewhere", placement, values, subject=problem)
            _ask_release(user, placement, "Its item or its runs now place it elsewhere.")


@prepared
def _campaigns_by_run(pk: int) -> QuerySet[Run, int]:
    return Run.objects.filter(problem=pk, void=False).values_list("campaign", flat=True)


@prepared
def _campaigns_by_case(pk: int) -> Any:
    cases = CaseFailure.objects.filter(problem=pk, run__void=False, run__outcome=Outcome.FAIL)
    return cases.values_list("run__campaign", flat=True)


def place_new(user: User, problems: list[Problem]) -> None:
    """As `place`, for many reports that have no run and are placed nowhere yet."""
    nearest, by_campaign = cache(_nearest_campaigns), defaultdict(list)
    for problem in problems:
        for campaign_id in nearest(problem.item_id) if problem.is_fault else ():
            by_campaign[campaign_id].append(problem)
    campaigns = Campaign.objects.filter(pk__in=by_campaign).order_by("pk")
    pairs = [(problem, campaign) for campaign in campaigns for problem in by_campaign[campaign.pk]]
    # Not campaign by campaign: PostgreSQL stores a report anew each time that its version is saved.
    for start in range(0, len(pairs), _PLACED_AT_ONCE):
        batch = pairs[start : start + _PLACED_AT_ONCE]
        placements = [Placement(problem=problem, campaign=campaign) for problem, campaign in batch]
        faults = [problem for problem, _ in batch]
        journal.create_many(user, "report.counted_in_campaign", placements, subjects=faults)
    mark_stale(by_campaign)


def _nearest_campaigns(item_id: int) -> set[int]:
    for item in Item.objects.get(pk=item_id).lineage():
        if campaigns := set(item.campaigns.filter(retired=False).values_list("pk", flat=True)):
            return campaigns
    return set()


def _return(user: User, problem: Problem, placement: Placement) -> None:
    values = {"belongs": True, "counted": True}
    journal.update(user, "report.counted_in_campaign", placement, values, subject=problem)
    for change in pending_for(placement):
        reason = "The report belongs in this campaign again."
        journal.update(
            user, "change.withdrawn", change, {"decision": Decision.WITHDRAWN}, reason=reason
        )
    mark_stale([placement.campaign_id])


def request_release(user: User, placement: Placement, reason: str) -> ChangeRequest:
    """Ask again, after a request to move a report out was declined or withdrawn."""
    with writing(user, placement.campaign.project, CONTRIBUTORS):
        placement = Placement.objects.get(pk=placement.pk)
        if placement.belongs or not placement.counted or pending_for(placement).exists():
            raise Refused("The report belongs in this campaign, has left it, or waits to leave.")
        return _ask_release(user, placement, reason)


def _ask_release(user: User, placement: Placement, reason: str) -> ChangeRequest:
    title = f"Take {placement.problem} out of {placement.campaign}"
    before, after = {"counted": True}, {"counted": False}
    return ask_sma(user, placement.campaign, placement, title, before, after, reason)


def apply_release(user: User, placement: Placement, values: dict[str, bool], reason: str) -> None:
    action = "report.taken_out_of_campaign"
    journal.update(user, action, placement, values, subject=placement.problem, reason=reason)
    mark_stale([placement.campaign_id])
