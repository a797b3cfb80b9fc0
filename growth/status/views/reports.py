"""Issued reports, drafts and their schedules."""

import json
from typing import Any

from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from growth.status import selectors, services
from growth.status.assessment import fingerprint
from growth.status.files import stored_file
from growth.status.forms import IssueForm, ScheduleForm
from growth.status.layout import chart_of, document_of
from growth.status.models import Schedule, Snapshot
from growth.status.models.issued import Damaged
from growth.status.scope import Scope
from growth.status.services.drafts import DRAFTS_KEPT, SCHEDULERS
from growth.status.services.issuing import MEANING
from growth.status.views.live import chart_response, refusal, scoped_page, sections_for
from praca.common.errors import Refused
from praca.common.types import Json
from praca.journal.models import Entry
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.roles import ASSURANCE
from praca.web.pages import Done, form_page, paged

READ_BY_SIGNER = ("glance", "blockers", "cautions", "changes")


@project_page
def reports(request: ProjectRequest) -> HttpResponse:
    snapshots = selectors.snapshots_for(request.user, request.project)
    schedules = Schedule.objects.visible_to(request.user).filter(project=request.project)
    context = {
        "tab": "reports",
        "issued": paged(request, selectors.issued_for(request.user, request.project)),
        "drafts": snapshots.filter(report=None),
        "drafts_kept": DRAFTS_KEPT,
        "schedules": schedules.select_related("project", "item", "unit__item"),
        "mail_on": settings.MAIL_ON,
        "may_issue": bool(request.roles & ASSURANCE),
        "may_schedule": bool(request.roles & SCHEDULERS),
    }
    return render(request, "status/reports.html", context)


@scoped_page
def issue(request: ProjectRequest, scope: Scope) -> HttpResponse:
    require_role(request.roles, ASSURANCE)
    seen = request.POST.get("fingerprint", "")
    status = selectors.live_status(scope)
    document, back = document_of(status), reverse("status", args=[request.project.key])

    def save(**values: Any) -> Done:
        report = services.issue(request.user, scope, fingerprint=seen, **values)
        return Done(report.get_absolute_url(), f"{report} is issued.")

    return form_page(
        request,
        IssueForm,
        save,
        template="status/issue.html",
        title="Issue this status report",
        about=str(scope),
        button="Sign and issue",
        back=back + scope.query,
        meaning=MEANING,
        document=document,
        sections=sections_for(request, document, lambda name: name in READ_BY_SIGNER),
        fingerprint=fingerprint(status),
        moved=seen not in ("", fingerprint(status)),
    )


@scoped_page
@require_POST
def new_draft(request: ProjectRequest, scope: Scope) -> HttpResponse:
    return redirect(services.request_draft(request.user, scope))


def _snapshot(request: ProjectRequest, pk: int | None = None, number: str = "") -> Snapshot:
    named = {"report__number": number} if number else {"pk": pk, "report": None}
    snapshots = selectors.snapshots_for(request.user, request.project)
    found: Snapshot = get_object_or_404(snapshots, **named)
    return found


def _status(snapshot: Snapshot) -> Json | None:
    return json.loads(snapshot.read("status.json")) if snapshot.report or snapshot.done else None


@project_page
def stored(request: ProjectRequest, **which: Any) -> HttpResponse:
    snapshot = _snapshot(request, **which)
    report, url = snapshot.report, snapshot.get_absolute_url()
    context: dict[str, Any] = {"snapshot": snapshot, "url": url, "charts_at": url}
    if "HX-Request" in request.headers:
        if snapshot.done or snapshot.failed:
            return HttpResponse(headers={"HX-Refresh": "true"})
        return render(request, "status/progress.html", context)
    try:
        status = _status(snapshot)
    except Damaged as damage:
        return refusal(request, damage, 409)
    if status:
        document = document_of(status, report)
        context |= {"document": document, "sections": sections_for(request, document)}
    if report:
        alike = selectors.issued_for(request.user, request.project).filter(**report.scope.links)
        context["later"] = alike.filter(sequence__gt=report.sequence).first()
        context["entries"] = Entry.objects.about(report)
    return render(request, "status/stored.html", context)


@project_page
def stored_chart(request: ProjectRequest, name: str, **which: Any) -> HttpResponse:
    try:
        status = _status(_snapshot(request, **which))
    except Damaged as damage:
        return refusal(request, damage, 409)
    return chart_response(chart_of(status, name) if status else None)


@project_page
def download(request: ProjectRequest, kind: str, **which: Any) -> HttpResponse:
    try:
        return stored_file(_snapshot(request, **which), kind)
    except Refused as refused:
        return refusal(request, refused, 409)


@project_page
@require_POST
def retry(request: ProjectRequest, **which: Any) -> HttpResponse:
    snapshot = _snapshot(request, **which)
    if snapshot.failed:
        try:
            services.retry(request.user, snapshot)
        except Refused as refused:
            return refusal(request, refused, 409)
    return redirect(snapshot)


@project_page
def schedule_form(request: ProjectRequest, pk: int | None = None) -> HttpResponse:
    require_role(request.roles, SCHEDULERS)
    schedules = Schedule.objects.visible_to(request.user).filter(project=request.project)
    schedule = None if pk is None else get_object_or_404(schedules, pk=pk)
    back = reverse("status_reports", args=[request.project.key])

    def save(**values: Any) -> Done:
        if schedule:
            services.edit_schedule(request.user, schedule, **values)
        else:
            services.add_schedule(request.user, request.project, **values)
        return Done(back, "The schedule is saved.")

    first = {"initial": {"starts_on": timezone.localdate()}}
    return form_page(
        request,
        ScheduleForm,
        save,
        record=schedule,
        form_options={"instance": schedule} if schedule else first,
        title="Edit the schedule" if schedule else "Schedule a draft",
        back=back,
        entries=Entry.objects.about(schedule) if schedule else None,
    )
