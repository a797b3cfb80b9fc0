from praca.common import features
from praca.common.features import MenuItem, Panel


class ListsConfig(features.FeatureConfig):
    name = "praca.lists"
    unjournalled = dict.fromkeys(
        ("lists.savedfilter", "lists.chosencolumns"), "A way of looking at the records"
    )
    panels = (
        Panel("item.links", "lists/item_link.html", 20),
        Panel("item.reports", "lists/item_reports.html"),
    )
    menu_items = (
        MenuItem("site", "all_problems", "All problem reports", 30),
        MenuItem("work", "problems", "Problem reports", 20),
    )
    urls = ("praca.lists.urls",)
    api_urls = ("praca.lists.report_api", "praca.lists.api")
