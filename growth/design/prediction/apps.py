from praca.common import features
from praca.common.features import MenuItem, Panel


class PredictionConfig(features.FeatureConfig):
    name = "growth.design.prediction"
    journalled = {"prediction.design": "item__project"}
    readiness_checks = ("growth.design.prediction.readiness.Predictions",)
    panels = (Panel("item.links", "prediction/item_link.html", 30),)
    menu_items = (
        MenuItem("design", "design", "Allocation and prediction", 30),
        MenuItem("design", "block_diagram", "Block diagram", 40),
    )
    project_urls = ("growth.design.prediction.urls",)
    api_urls = ("growth.design.prediction.api",)
