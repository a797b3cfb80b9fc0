from django.apps import AppConfig


class MaintenanceConfig(AppConfig):
    name = "growth.design.maintenance"
    journalled = {
        "maintenance.downtime": "problem__project",
        "maintenance.preventivetask": "project",
    }
