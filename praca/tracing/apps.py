from praca.common import features
from praca.common.features import MenuItem


class TracingConfig(features.FeatureConfig):
    name = "praca.tracing"
    menu_items = (MenuItem("hardware", "trace", "Trace a part or lot", 30),)
    urls = ("praca.tracing.urls",)
    api_urls = ("praca.tracing.api",)
