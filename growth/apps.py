from django.apps import AppConfig


class GrowthConfig(AppConfig):
    name = "growth"

    def ready(self) -> None:
        from growth import receivers, tasks  # noqa: F401
