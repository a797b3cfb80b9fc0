from praca.common import features
from praca.common.features import MenuItem, Panel


class HardwareConfig(features.FeatureConfig):
    name = "praca.hardware"
    journalled = {"hardware.installation": "project", "hardware.lot": "project"}
    transfer_tables = "praca.transfer.hardware_tables"
    panels = (Panel("report.aside", "hardware/on_report.html", 25),)
    menu_items = (MenuItem("hardware", "lots", "Lots", 25),)
    project_urls = ("praca.hardware.urls",)
    api_urls = ("praca.hardware.api", "praca.hardware.as_built_api")

    def ready(self) -> None:
        from praca.hardware import receivers  # noqa: F401
