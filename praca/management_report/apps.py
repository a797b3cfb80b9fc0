from praca.common import features
from praca.common.features import MenuItem


class ManagementReportConfig(features.FeatureConfig):
    name = "praca.management_report"
    menu_items = (MenuItem("work", "management_report", "Monthly report", 80),)
    open_beside_restricted = ("praca.management_report",)
    project_urls = ("praca.management_report.urls",)
    api_urls = ("praca.management_report.api",)
