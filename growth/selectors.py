import json
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone

from growth.models import Campaign, ChangeRequest, Decision, Grading, Study, TestType, Track
from growth.models.campaign import METHOD_VERSION
from growth.services.approval import awaiting_approval, input_authors
from growth.services.campaigns import SUBSYSTEM_JOINED
from growth.services.decisions import may, why_inapplicable
from growth.services.placing import campaigns_counting
from growth.services.proposals import pending_for
from praca.accounts.models import User
from praca.common.concealing import screen, shown
from praca.common.idempotency import digest
from praca.common.orm.prepared import Among, listed, prepared_for_user
from praca.common.orm.related import children
from praca.journal.models import Entry
from praca.problems.models import Problem
from praca.projects.models import Project
from praca.projects.roles import Role, Roles
from praca.projects.selectors import roles_by_project
from praca.projects.slots import is_independent_sma


def campaigns_for(user: User, *, with_points: bool = False) -> QuerySet[Campaign]:
    """Each with its track, read in the same query so that `is_current` is true to it."""
    campaigns = Campaign.objects.visible_to(user).select_related(
        "project", "item", "parent", "track"
    )
    return campaigns if with_points else campaigns.defer("track__points")


def campaign_for(user: User, project: Project, key: str, *, with_points: bool = False) -> Campaign:
    campaigns = campaigns_for(user, with_points=with_points)
    campaign: Campaign = get_object_or_404(campaigns, project=project, key__iexact=key)
    return campaign


def find_test_type(campaign: Campaign, name: str) -> TestType:
    types = list(campaign.test_types.all())
    for test_type in types:
        if test_type.name.casefold() == name.casefold():
            return test_type
    names = ", ".join(test_type.name for test_type in types)
    raise ValidationError(f"{campaign.key} has no test type “{name}”. It has: {names}.")


def _changes_before(user: User) -> list[tuple[ChangeRequest, Roles]]:
    """The pending requests of the projects in which this person is S&MA, with their roles."""
    roles = {pk: held for pk, held in roles_by_project(user).items() if Role.SMA in held}
    changes = shown(ChangeRequest.objects.filter(project__in=roles, decision=Decision.PENDING))
    return [
        (each, roles[each.project_id]) for each in changes.select_related("project", "requested_by")
    ]


def changes_to_sign(user: User) -> list[ChangeRequest]:
    return [change for change, held in _changes_before(user) if may("approve", user, held, change)]


def changes_to_decline(user: User) -> list[ChangeRequest]:
    """Those that can no longer apply."""
    return [change for change, _ in _changes_before(user) if why_inapplicable(change)]


def inputs_to_approve(user: User) -> list[Campaign]:
    """Those that a project's rule holds back, and that this person can approve."""
    roles = {pk: held for pk, held in roles_by_project(user).items() if Role.SMA in held}
    waiting = awaiting_approval(Campaign.objects.filter(project__in=roles))
    campaigns = list(waiting.select_related("project"))
    authors = input_authors(campaigns)
    return [
        each
        for each in campaigns
        if is_independent_sma(user, roles[each.project_id], authors[each.pk])
    ]


def unapproved_joins(campaigns: QuerySet[Campaign]) -> dict[int, list[str]]:
    """By system, in words: the subsystems that joined it under way, until S&MA approves it."""
    entries = Entry.objects.filter(
        subject_type=Campaign._meta.label_lower,
        subject_id__in=campaigns.filter(approved_inputs="").values("pk"),
        action=SUBSYSTEM_JOINED,
    )
    joins = defaultdict(list)
    for pk, at, reason in entries.order_by("sequence").values_list("subject_id", "at", "reason"):
        joins[pk].append(f"On {timezone.localdate(at)}, {reason}")
    return joins


def figures(campaign: Campaign) -> dict[str, Any]:
    """The stored summary, and whether the records have moved on since."""
    track = getattr(campaign, "track", None)
    return {
        "current": campaign.is_current,
        "failed": bool(track and track.failed and not campaign.is_current),
        "computed_at": track and track.computed_at,
        "reliability": None,
        "goal": campaign.goal,
        **(screen().data(track.summary) if track else {}),
    }


def studies(campaign: Campaign) -> dict[str, Any]:
    """The stored analyses, and whether the records have moved on since."""
    study = Study.objects.filter(campaign=campaign).first() or Study()
    current = study.revision >= campaign.revision and study.method == METHOD_VERSION
    return {
        "current": current,
        "failed": study.failed and not current,
        "computed_at": study.computed_at,
        **(screen().data(study.results) if study.method == METHOD_VERSION else {}),
    }


def gradings_of(record: Campaign | Problem | Project) -> QuerySet[Grading]:
    links = ("campaign", "fault_class__campaign", "test_type__campaign", "problem", "graded_by")
    return record.gradings.select_related(*links)


def points(campaign: Campaign) -> list[dict[str, Any]]:
    track = getattr(campaign, "track", None)
    return list(track.points) if track else []


@prepared_for_user
def _with_summaries(user: User, ids: str) -> QuerySet[Campaign]:
    return campaigns_for(user).filter(Among("pk", ids))


def _points_of(problem: Problem, campaign: Campaign) -> Any:
    track = getattr(campaign, "track", None)
    by_report = _read_points(track.pk, track.revision, track.computed_at) if track else {}
    return json.loads(by_report.get(problem.number, "[]"))


@lru_cache(maxsize=20)
def _read_points(track: int, *as_of: Any) -> dict[str, str]:
    """Kept, as text to save memory: a long track takes longer to parse than a page to draw."""
    found = defaultdict(list)
    for stored in Track.objects.filter(pk=track).values_list("points", flat=True):
        for point in stored:
            if point["problem"]:
                found[point["problem"]].append(point)
    return {number: json.dumps(points) for number, points in found.items()}


def costs_of(user: User, problem: Problem) -> list[dict[str, Any]]:
    """What a report does to each campaign that it counts in."""
    if not (counting := campaigns_counting(problem)):
        return []
    placements = {row.campaign_id: row for row in children(problem, "placements") if row.counted}
    costs = []
    for campaign in _with_summaries(user, listed(counting)):
        summary, placement = figures(campaign), placements.get(campaign.pk)
        faults = {fault["problem"]: fault for fault in summary.get("open_faults", [])}
        stray = placement is not None and not placement.belongs
        costs.append(
            {
                "campaign": campaign,
                "figures": summary,
                "severity": problem.severity_in_force(campaign.default_severity),
                "open_fault": faults.get(problem.number) or faults.get(problem.plan.number),
                "points": _points_of(problem, campaign),
                "belongs": not stray,
                "release": pending_for(placement).first() if stray else None,
            }
        )
    return costs


def freshness(campaigns: Iterable[Campaign]) -> str:
    """A mark that changes whenever a page should show these campaigns' figures anew."""
    marks = [
        (campaign.pk, campaign.revision, *(figures(campaign)[name] for name in _FRESHNESS))
        for campaign in campaigns
    ]
    return digest(marks)[:16]


_FRESHNESS = ("current", "failed", "computed_at")
