from praca.common import features
from praca.common.features import MenuItem, Panel


class DiscrepanciesConfig(features.FeatureConfig):
    name = "praca.discrepancies"
    journalled = {"discrepancies.discrepancy": "project"}
    signed_records = ("praca.discrepancies.signed.SignedDiscrepancies",)
    panels = (Panel("report.notices", "discrepancies/raised_from.html"),)
    inbox_rows = ("praca.discrepancies.inbox.rows",)
    signables = ("praca.discrepancies.inbox.SignableDiscrepancy",)
    menu_items = (MenuItem("work", "discrepancies", "Minor log", 30),)
    urls = ("praca.discrepancies.urls",)
    api_urls = ("praca.discrepancies.api",)

    def ready(self) -> None:
        from praca.discrepancies import receivers  # noqa: F401
