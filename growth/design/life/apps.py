from django.apps import AppConfig


class LifeConfig(AppConfig):
    name = "growth.design.life"
    journalled: dict[str, str] = {}
