from praca.common import features


class AttachmentsConfig(features.FeatureConfig):
    name = "praca.attachments"
    urls = ("praca.attachments.urls",)
    api_urls = ("praca.attachments.api",)
