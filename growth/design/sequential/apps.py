from django.apps import AppConfig


class SequentialConfig(AppConfig):
    name = "growth.design.sequential"
    journalled: dict[str, str] = {}
