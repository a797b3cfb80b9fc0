from django.apps import AppConfig


class ImportsConfig(AppConfig):
    name = "praca.imports"
    journalled = {"imports.undo": "project"}

    def ready(self) -> None:
        from praca.imports import acceptance  # noqa: F401
