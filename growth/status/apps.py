from django.apps import AppConfig


class StatusConfig(AppConfig):
    name = "growth.status"

    def ready(self) -> None:
        from growth.status import keeping, receivers, tasks  # noqa: F401
