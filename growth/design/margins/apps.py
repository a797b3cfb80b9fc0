from django.apps import AppConfig


class MarginsConfig(AppConfig):
    name = "growth.design.margins"
    journalled = {"margins.margin": "project"}
