from praca.common import features
from praca.common.features import MenuItem, Panel


class ActionsConfig(features.FeatureConfig):
    name = "praca.actions"
    readiness_checks = ("praca.actions.readiness.OverdueActions",)
    pdf_sections = {"Other actions": "praca.actions.printing.other_action_blocks"}
    panels = (
        Panel("report.add", "actions/add_link.html", 10),
        Panel("report.follow_up", "actions/on_report.html", 10),
        Panel("meeting.records", "actions/on_meeting.html", 10),
        Panel("export.lists", "actions/export.html"),
    )
    menu_items = (
        MenuItem("work", "actions", "Actions", 35),
        MenuItem("settings", "teams", "Teams", 15),
        MenuItem("site", "all_actions", "All actions", 35),
    )
    inbox_rows = ("praca.actions.inbox.rows",)
    urls = ("praca.actions.site_urls",)
    project_urls = ("praca.actions.urls",)
    api_urls = ("praca.actions.api",)
