from praca.common import features


class SequentialConfig(features.FeatureConfig):
    name = "growth.design.sequential"
    journalled = {"sequential.sequentialtest": "project"}
    readiness_checks = ("growth.design.sequential.readiness.RejectedTests",)
    project_urls = ("growth.design.sequential.urls",)
    api_urls = ("growth.design.sequential.api",)
