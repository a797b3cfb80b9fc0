from django.db.models import Q

from praca.common import features
from praca.common.features import MenuItem, Panel


class ProblemsConfig(features.FeatureConfig):
    name = "praca.problems"
    journalled = {
        "problems.actionteam": "project",
        "problems.agendaitem": "meeting__project",
        "problems.attachment": "problem__project",
        "problems.causefile": "cause__problem__project",
        "problems.causenode": "problem__project",
        "problems.comment": "problem__project",
        "problems.correctiveaction": "problem__project",
        "problems.coveredunit": "waiver__project",
        "problems.crossprojectlink": "problem__project",
        "problems.damageeffect": "problem__project",
        "problems.deadline": "project",
        "problems.defectivepart": "problem__project",
        "problems.dissent": "problem__project",
        "problems.extrafield": "project",
        "problems.failurereview": "meeting__project",
        "problems.link": "problem__project",
        "problems.listentry": "project",
        "problems.meeting": "project",
        "problems.meetingfile": "meeting__project",
        "problems.problem": "project",
        "problems.reportclass": "project",
        "problems.riskrule": "project",
        "problems.seat": "meeting__project",
        "problems.signingrule": "project",
        "problems.teammember": "team__project",
        "problems.terminology": "project",
        "problems.verification": "problem__project",
        "problems.vote": "item__meeting__project",
        "problems.waiver": "project",
    }
    stored_files = {"problems.attachment": ("sha256",), "problems.meetingfile": ("sha256",)}
    checked_apart = ("problems.problem_authors",)
    never_entered = {
        "problems.problem": Q(state="draft"),
        "problems.attachment": Q(problem__state="draft"),
    }
    signed_records = (
        "praca.problems.signed.SignedReports",
        "praca.problems.signed.SignedWaivers",
        "praca.problems.signed.SignedMeetings",
    )
    exported_rows = {
        "problems.correctiveaction": "praca.problems.selectors.actions_of_project",
        "problems.problem": "praca.problems.selectors.submitted_in",
        "problems.problem_authors": "praca.problems.selectors.under_reports_of",
    }
    exported_as = {
        "problems.problem": ("number",),
        "problems.actionteam": ("name",),
        "problems.listentry": ("label",),
        "problems.reportclass": ("name",),
    }
    export_summary = {"problems.problem": "reports"}
    panels = (
        Panel("site.header", "problems/file_button.html", 30),
        Panel("site.top_bar", "problems/top_bar.html", 20),
        Panel("report.aside", "problems/links.html", 40),
    )
    inbox_rows = ("praca.problems.inbox.report_rows", "praca.problems.inbox.meeting_rows")
    signables = (
        "praca.problems.views.signables.SignableReport",
        "praca.problems.views.signables.SignableWaiver",
    )
    menu_items = (
        MenuItem("work", "project", "Overview", 10),
        MenuItem("work", "board", "Review board", 40),
        MenuItem("work", "waivers", "Waivers", 50),
        MenuItem("settings", "workflow", "Workflow", 20),
        MenuItem("settings", "extra_fields", "Extra fields", 30),
    )
    project_urls = ("praca.problems.urls",)
    api_urls = ("praca.problems.api.urls",)

    def ready(self) -> None:
        from praca.problems import receivers  # noqa: F401
