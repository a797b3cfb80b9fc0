from django.apps import AppConfig


class ImportsConfig(AppConfig):
    name = "praca.imports"

    def ready(self) -> None:
        from praca.imports import acceptance  # noqa: F401
