import datetime
import json
from typing import Any

from django.core.cache import caches
from django.utils import timezone

from growth.status.assessment import assess, verdict_of
from growth.status.design import read_design
from growth.status.facts import read_facts
from growth.status.figures import read_campaigns
from growth.status.models import Constraint, IssuedReport, Milestone, Snapshot
from growth.status.models.issued import Damaged
from growth.status.scope import Scope
from growth.tracking import Json
from praca.accounts.models import User
from praca.common.database import consistent_reads
from praca.common.idempotency import digest
from praca.journal.models import Chain
from praca.projects.models import Project

_KEPT_SECONDS = 30


def read_status(scope: Scope) -> tuple[Json, Json]:
    """The facts, and the status computed from them."""
    with consistent_reads():
        # Its lists of items and campaigns must be of this moment too.
        scope = Scope(**scope.links)
        facts = read_facts(scope)
        facts["campaigns"], figures = read_campaigns(scope)
        facts["design"] = read_design(scope)
        facts |= {"previous": None, "previous_unreadable": None}
        if last := IssuedReport.objects.filter(**scope.links).first():
            try:
                facts["previous"] = json.loads(last.read("baseline.json"))
            except Damaged:
                facts["previous_unreadable"] = last.number
    return facts, assess(facts, figures)


def facts_of(scope: Scope) -> Json:
    with consistent_reads():
        return read_facts(scope)


def mark_of(project: Project) -> str:
    """It changes whenever any status of the project could."""
    head = Chain.objects.filter(pk=project.pk).values_list("head", flat=True).first()
    stored = [f"{part}__{name}" for part in ("track", "study") for name in _STORED]
    campaigns = list(project.campaigns.order_by("pk").values_list("revision", *stored))
    return digest([head, timezone.localdate(), campaigns])[:16]


_STORED = ("revision", "method", "failed", "computed_at")


def live_status(scope: Scope) -> Json:
    return read_status(scope)[1]


def status_for_charts(scope: Scope) -> Json:
    """Kept for a moment, since each chart of a page asks for it again."""
    name, mark = f"status:{scope.project.pk}:{digest(scope.names)}", mark_of(scope.project)
    kept_mark, status = caches["charts"].get(name, (None, None))
    if kept_mark != mark:
        status = live_status(scope)
        caches["charts"].set(name, (mark, status), _KEPT_SECONDS)
    return dict(status)


def brief_status(scope: Scope) -> Json:
    with consistent_reads():
        facts = read_facts(scope, for_verdict_only=True)
        facts["campaigns"], figures = read_campaigns(scope, for_verdict_only=True)
    return verdict_of(facts, figures)


def overview(user: User) -> list[Json]:
    """Each of a person's projects, those that are not ready first."""
    rows, yesterday = [], timezone.localdate() - datetime.timedelta(days=1)
    for project in Project.objects.visible_to(user):
        last = IssuedReport.objects.filter(**Scope(project).links).first()
        rising = project.rises.filter(last_flagged__gte=yesterday)
        issued = last and {
            "number": last.number,
            "date": timezone.localdate(last.issued_at).isoformat(),
            "ready": last.ready,
        }
        more = {"last_issued": issued, "rises": [rise.label for rise in rising]}
        rows.append(brief_status(Scope(project)) | more)
    return sorted(rows, key=lambda row: row["ready"])


def snapshots_for(user: User, project: Project) -> Any:
    snapshots = Snapshot.objects.visible_to(user).filter(project=project)
    links = ("project", "item", "unit__item", "requested_by", "schedule", "report__project")
    return snapshots.select_related(*links)


def issued_for(user: User, project: Project) -> Any:
    reports = IssuedReport.objects.visible_to(user).filter(project=project)
    return reports.select_related("project", "item", "unit__item", "issued_by", "snapshot")


def constraints_for(user: User, project: Project) -> Any:
    milestones = Milestone.objects.visible_to(user).filter(project=project)
    constraints = Constraint.objects.filter(milestone__in=milestones)
    return constraints.select_related("problem__project", "milestone__project")
