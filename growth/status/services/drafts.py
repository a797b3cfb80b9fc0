"""Unsigned drafts, by hand or on a schedule; and another try at any rendering that failed."""

from typing import Any

from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from growth.status.models import Schedule, Snapshot
from growth.status.models.snapshot import Rendering
from growth.status.scope import Scope
from growth.status.services.milestones import PLANNERS
from praca.accounts.models import User
from praca.accounts.services import require_site_admin
from praca.common.errors import Refused
from praca.common.jobs import enqueue_after_commit
from praca.common.models import assign
from praca.journal import services as journal
from praca.projects.access import writing
from praca.projects.models import Project
from praca.projects.roles import ADMINS, CONTRIBUTORS

SCHEDULERS = PLANNERS | ADMINS
DRAFTS_KEPT = 60


def request_draft(user: User, scope: Scope) -> Snapshot:
    with writing(user, scope.project, CONTRIBUTORS):
        return _start(scope, requested_by=user)


def _start(scope: Scope, **origin: Any) -> Snapshot:
    draft: Snapshot = Snapshot.objects.create(**scope.links, created_at=timezone.now(), **origin)
    drafts = Snapshot.objects.filter(project=scope.project, report=None)
    # A schedule's latest draft is how it knows that it has run.
    latest = drafts.exclude(schedule=None).order_by().values("schedule").annotate(last=Max("pk"))
    old = drafts.filter(state__in=(Rendering.DONE, Rendering.FAILED)).values_list("pk", flat=True)
    drafts.filter(pk__in=list(old[DRAFTS_KEPT:])).exclude(pk__in=latest.values("last")).delete()
    enqueue_after_commit("growth.status.tasks.render", draft.pk)
    return draft


def start_due_drafts() -> None:
    """After a long stop only the latest of the missed dates is made up."""
    today = timezone.localdate()
    for schedule in Schedule.objects.filter(active=True).annotate(last=Max("drafts__due_on")):
        if (due := schedule.last_due(today)) and (schedule.last is None or schedule.last < due):
            with transaction.atomic():
                journal.lock(schedule.project_id)
                if not schedule.drafts.filter(due_on__gte=due).exists():
                    _start(schedule.scope, schedule=schedule, due_on=due)


def retry(user: User, snapshot: Snapshot) -> Snapshot:
    with writing(user, snapshot.project, CONTRIBUTORS):
        _render_again(snapshot.pk)
        return snapshot


def retry_for_site(user: User, snapshot_id: int) -> None:
    """It changes no record, so a site administrator needs no role in the project."""
    require_site_admin(user)
    _render_again(snapshot_id)


def _render_again(snapshot_id: int) -> None:
    failed = Snapshot.objects.filter(pk=snapshot_id, state=Rendering.FAILED)
    afresh = {"error": "", "stage": "", "progress": 0, "interruptions": 0}
    if not failed.update(state=Rendering.WAITING, **afresh):
        raise Refused("Only a rendering that has failed can be tried again.")
    enqueue_after_commit("growth.status.tasks.render", snapshot_id)


def add_schedule(user: User, project: Project, **values: Any) -> Schedule:
    with writing(user, project, SCHEDULERS):
        schedule = Schedule(project=project)
        assign(schedule, values, Schedule.FIELDS)
        journal.create(user, "schedule.added", schedule)
        return schedule


def edit_schedule(user: User, schedule: Schedule, version: int, **values: Any) -> Schedule:
    with writing(user, schedule.project, SCHEDULERS):
        schedule = Schedule.objects.get(pk=schedule.pk)
        schedule.check_version(version)
        journal.update(user, "schedule.edited", schedule, values, allowed=Schedule.FIELDS)
        return schedule
