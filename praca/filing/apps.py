from praca.common import features


class FilingConfig(features.FeatureConfig):
    name = "praca.filing"
    # Not `project_urls`, where "new" would be taken for the number of a report.
    urls = ("praca.filing.urls",)
