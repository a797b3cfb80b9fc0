from django.apps import AppConfig


class ImportsConfig(AppConfig):
    name = "praca.imports"
    journalled = {"imports.undo": "project"}
    import_undoers = (
        "praca.imports.undo.reports.ReportUndoer",
        "praca.imports.undo.listed.ItemUndoer",
        "praca.imports.undo.listed.UnitUndoer",
        "praca.imports.undo.listed.CodeUndoer",
    )

    def ready(self) -> None:
        from praca.imports import acceptance  # noqa: F401
        from praca.imports.undo import notices, receivers  # noqa: F401
