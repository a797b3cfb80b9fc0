from praca.common import features


class TracingConfig(features.FeatureConfig):
    name = "praca.tracing"
    urls = ("praca.tracing.urls",)
    api_urls = ("praca.tracing.api",)
