from praca.common import features
from praca.common.features import MenuItem, Panel


class RestrictionsConfig(features.FeatureConfig):
    name = "praca.restrictions"
    journalled = {
        "restrictions.accessgroup": "project",
        "restrictions.groupmember": "group__project",
        "restrictions.restriction": "group__project",
    }
    unjournalled = {
        "restrictions.draftrestriction": "A draft has no history until it is submitted."
    }
    transfer_tables = "praca.restrictions.transfer"
    panels = (
        Panel("report.warnings", "restrictions/marker.html", 1),
        Panel("report.signing", "restrictions/marker.html", 1),
        Panel("report.more", "restrictions/link.html", 1100),
        Panel("filing.fields", "restrictions/while_filing.html"),
    )
    menu_items = (MenuItem("settings", "restricted_reports", "Restricted reports"),)
    inbox_rows = ("praca.restrictions.inbox.rows",)
    barred_readers = ("praca.restrictions.copies.barred_readers",)
    project_urls = ("praca.restrictions.urls",)
    api_urls = ("praca.restrictions.api",)

    def ready(self) -> None:
        from praca.restrictions import gate, receivers  # noqa: F401
