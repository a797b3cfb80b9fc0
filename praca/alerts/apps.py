from praca.common import features
from praca.common.features import MenuItem, Panel


class AlertsConfig(features.FeatureConfig):
    name = "praca.alerts"
    journalled = {"alerts.alert": "project", "alerts.alertresponse": "alert__project"}
    signed_records = ("praca.alerts.signed.SignedAlerts",)
    transfer_tables = "praca.alerts.transfer"
    readiness_checks = ("praca.alerts.readiness.OpenAlerts",)
    project_urls = ("praca.alerts.urls",)
    api_urls = ("praca.alerts.api",)
    menu_items = (MenuItem("hardware", "alerts", "Alerts", 35),)
    panels = (
        Panel("unit.records", "alerts/on_unit.html", 20),
        Panel("search.results", "alerts/found.html"),
        Panel("export.lists", "alerts/export.html"),
    )
    inbox_rows = ("praca.alerts.notices.inbox_rows",)
    go_to_finders = ("praca.alerts.selectors.find_alerts",)

    def ready(self) -> None:
        from praca.alerts import notices, receivers  # noqa: F401
