from praca.common import features
from praca.common.features import MenuItem


class ExportsConfig(features.FeatureConfig):
    name = "praca.exports"
    exported_files = ("praca.exports.files.attachments", "praca.exports.files.meeting_files")
    menu_items = (MenuItem("settings", "about_export", "Export", 70),)
    urls = ("praca.exports.urls",)
    api_urls = ("praca.exports.api",)
