from django.apps import AppConfig


class GrowthConfig(AppConfig):
    name = "growth"
    journalled = {"growth.designchange": "campaign__project"}
    import_undoers = ("growth.imports.undo.RunUndoer",)
    transfer_tables = "growth.transfer"

    def ready(self) -> None:
        from growth import notices, receivers, tasks  # noqa: F401
