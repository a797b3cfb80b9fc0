from praca.common import features


class PrintingConfig(features.FeatureConfig):
    name = "praca.printing"
    urls = ("praca.printing.urls",)
    api_urls = ("praca.printing.api",)
