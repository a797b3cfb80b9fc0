from praca.common import features
from praca.common.features import MenuItem


class OperationsConfig(features.FeatureConfig):
    name = "praca.operations"
    menu_items = (MenuItem("administration", "jobs", "Jobs", 30),)
    urls = ("praca.operations.urls",)
    api_urls = ("praca.operations.api",)

    def ready(self) -> None:
        from praca.operations import tasks, workers  # noqa: F401
