from django.apps import AppConfig


class OperationsConfig(AppConfig):
    name = "praca.operations"

    def ready(self) -> None:
        from praca.operations import tasks, workers  # noqa: F401
