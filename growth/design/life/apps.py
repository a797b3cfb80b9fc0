from django.apps import AppConfig


class LifeConfig(AppConfig):
    name = "growth.design.life"
    journalled = {
        "life.lifelimit": "project",
        "life.lifesetting": "project",
        "life.servicerecord": "project",
    }

    def ready(self) -> None:
        from growth.design.life import receivers  # noqa: F401
