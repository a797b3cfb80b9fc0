from praca.common import features


class InboxConfig(features.FeatureConfig):
    name = "praca.inbox"
    urls = ("praca.inbox.urls",)
