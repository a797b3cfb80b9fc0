from praca.common import features
from praca.common.features import MenuItem, Panel


class ProcedureConfig(features.FeatureConfig):
    name = "praca.procedure"
    readiness_checks = ("praca.procedure.readiness.MissedDeadlines",)
    pdf_sections = {"Deadlines": "praca.procedure.printing.deadline_blocks"}
    panels = (
        Panel("report.aside", "procedure/deadlines.html", 10),
        Panel("project.checklist", "procedure/checklist_step.html", 10),
        Panel("export.lists", "procedure/export.html"),
    )
    menu_items = (MenuItem("settings", "procedure", "Procedure", 18),)
    unlisted_pages = (
        MenuItem("work", "status_list", "Status list"),
        MenuItem("settings", "project_templates", "Project templates"),
    )
    inbox_rows = ("praca.procedure.escalation.inbox_rows",)
    project_urls = ("praca.procedure.urls",)
    api_urls = ("praca.procedure.api",)
