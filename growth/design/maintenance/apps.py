from django.apps import AppConfig


class MaintenanceConfig(AppConfig):
    name = "growth.design.maintenance"
    journalled: dict[str, str] = {}
