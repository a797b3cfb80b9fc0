from django.apps import AppConfig


class PredictionConfig(AppConfig):
    name = "growth.design.prediction"
    journalled = {"prediction.design": "item__project"}
