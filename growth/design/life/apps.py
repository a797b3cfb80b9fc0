from praca.common import features
from praca.common.features import MenuItem, Panel


class LifeConfig(features.FeatureConfig):
    name = "growth.design.life"
    journalled = {
        "life.lifelimit": "project",
        "life.lifesetting": "project",
        "life.servicerecord": "project",
    }
    readiness_checks = ("growth.design.life.readiness.LifeLimits",)
    panels = (Panel("unit.summary", "life/panel.html", 10),)
    menu_items = (MenuItem("hardware", "life_data", "Life data", 40),)
    project_urls = ("growth.design.life.urls",)
    api_urls = ("growth.design.life.api",)

    def ready(self) -> None:
        from growth.design.life import receivers  # noqa: F401
