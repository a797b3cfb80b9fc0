from praca.common import features


class ManagementReportConfig(features.FeatureConfig):
    name = "praca.management_report"
