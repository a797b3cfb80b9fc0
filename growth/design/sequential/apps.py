from django.apps import AppConfig


class SequentialConfig(AppConfig):
    name = "growth.design.sequential"
    journalled = {"sequential.sequentialtest": "project"}
