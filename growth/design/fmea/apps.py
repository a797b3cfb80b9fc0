from importlib import import_module

from django.apps import AppConfig


class FmeaConfig(AppConfig):
    name = "growth.design.fmea"
    journalled = {"fmea.failuremode": "project"}
    import_undoers = ("growth.design.fmea.importing.undo.ModeUndoer",)

    def ready(self) -> None:
        import_module(f"{self.name}.receivers")
