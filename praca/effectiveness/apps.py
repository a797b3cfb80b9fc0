from praca.common import features
from praca.common.features import MenuItem, Panel


class EffectivenessConfig(features.FeatureConfig):
    name = "praca.effectiveness"
    journalled = {"effectiveness.effectivenesscheck": "project"}
    signed_records = ("praca.effectiveness.signed.SignedChecks",)
    transfer_tables = "praca.effectiveness.transfer"
    readiness_checks = ("praca.effectiveness.readiness.OverdueChecks",)
    pdf_sections = {"Effectiveness checks": "praca.effectiveness.printing.check_blocks"}
    panels = (
        Panel("report.add", "effectiveness/add_link.html", 20),
        Panel("report.follow_up", "effectiveness/on_report.html", 20),
        Panel("actions.buttons", "effectiveness/list_link.html"),
    )
    unlisted_pages = (MenuItem("work", "effectiveness_checks", "Effectiveness checks"),)
    inbox_rows = ("praca.effectiveness.notices.inbox_rows",)
    project_urls = ("praca.effectiveness.urls",)
    api_urls = ("praca.effectiveness.api",)

    def ready(self) -> None:
        from praca.effectiveness import notices, receivers  # noqa: F401
