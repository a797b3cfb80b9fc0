from django.apps import AppConfig


class FmeaConfig(AppConfig):
    name = "growth.design.fmea"
    journalled: dict[str, str] = {}
