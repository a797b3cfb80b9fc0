from praca.common import features
from praca.common.features import Panel


class EightDConfig(features.FeatureConfig):
    name = "praca.eight_d"
    panels = (Panel("report.more", "eight_d/link.html"),)
    project_urls = ("praca.eight_d.urls",)
    api_urls = ("praca.eight_d.api",)
