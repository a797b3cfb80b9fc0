from praca.common import features
from praca.common.features import Panel


class SearchConfig(features.FeatureConfig):
    name = "praca.search"
    unjournalled = {"search.document": "Derived from the records"}
    not_backed_up = ("search.document",)  # It differs between the databases.
    panels = (
        Panel("site.header", "search/box.html", 20),
        Panel("site.top_bar", "search/top_bar.html", 10),
        Panel("site.dialogs", "search/dialogs.html"),
        Panel("report.aside", "search/similar_panel.html", 60),
    )
    go_to_finders = (
        "praca.search.go_to.find_reports",
        "praca.search.go_to.find_units",
        "praca.search.go_to.find_lots",
    )
    urls = ("praca.search.urls",)
    api_urls = ("praca.search.api",)

    def ready(self) -> None:
        from praca.search import receivers  # noqa: F401
