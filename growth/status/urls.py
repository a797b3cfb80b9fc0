from django.urls import URLPattern, URLResolver, include, path

from growth.status.views import exemptions, live, milestones, reports, trends


def _stored(name: str, *kinds: str) -> list[URLPattern]:
    return [
        path("", reports.stored, name=name),
        path("charts/<slug:name>.svg", reports.stored_chart),
        path("retry/", reports.retry),
        *(path(f"{kind}/", reports.download, {"kind": kind}) for kind in ("pdf", "xlsx", *kinds)),
    ]


in_status: list[URLPattern | URLResolver] = [
    path("", live.status, {"tab": "status"}, name="status"),
    path("trends/", trends.trends, name="trends"),
    path("trends/quarters/", live.status, {"tab": "trends"}, name="trends_by_quarter"),
    path("trends/reports/", live.trend_reports, name="trend_reports"),
    path("charts/<slug:name>.svg", live.chart),
    *(path(f"{k}/", live.file, {"kind": k}, name=f"status_{k}") for k in ("pdf", "xlsx")),
    path("issue/", reports.issue, name="issue_status"),
    path("reports/", reports.reports, name="status_reports"),
    path("reports/<slug:number>/", include(_stored("issued_report", "inputs"))),
    path("drafts/", reports.new_draft, name="new_status_draft"),
    path("drafts/<int:pk>/", include(_stored("status_draft"))),
    path("schedules/new/", reports.schedule_form, name="new_schedule"),
    path("schedules/<int:pk>/", reports.schedule_form, name="edit_schedule"),
    path("milestones/", milestones.milestones, name="milestones"),
    path("milestones/new/", milestones.milestone_form, name="new_milestone"),
    path("milestones/<int:pk>/", milestones.milestone, name="milestone"),
    path("milestones/<int:pk>/edit/", milestones.milestone_form, name="edit_milestone"),
    path("constrain/<slug:number>/", milestones.mark_constraint, name="mark_constraint"),
    path("exempt/<slug:number>/", exemptions.new_exemption, name="new_exemption"),
    path("exemptions/<int:pk>/withdraw/", exemptions.withdraw, name="withdraw_exemption"),
    path("constraints/<int:pk>/lift/", milestones.lift_constraint, name="lift_constraint"),
]

urlpatterns = [
    path("status/", live.overview, name="status_overview"),
    path("projects/<slug:project>/status/", include(in_status)),
]
