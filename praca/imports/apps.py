from praca.common import features
from praca.common.features import Importable, MenuItem


class ImportsConfig(features.FeatureConfig):
    name = "praca.imports"
    journalled = {
        "imports.acceptance": "project",
        "imports.import": "project",
        "imports.undo": "project",
    }
    unjournalled = {
        "imports.mapping": "A way of reading files",
        "imports.upload": "Not imported yet",
    }
    signed_records = ("praca.imports.signed.SignedAcceptances", "praca.imports.signed.SignedUndos")
    import_kinds = (
        Importable("problems", "Problem reports", "praca.imports.kinds.reports.Reports", 10),
        Importable("items", "Product tree", "praca.imports.kinds.tree.Items", 50),
        Importable("units", "Units", "praca.imports.kinds.units.Units", 60),
        Importable("lots", "Lots", "praca.imports.kinds.lots.Lots", 65),
        Importable("codes", "Defect codes", "praca.imports.kinds.codes.Codes", 70),
    )
    import_undoers = (
        "praca.imports.undo.reports.ReportUndoer",
        "praca.imports.undo.listed.ItemUndoer",
        "praca.imports.undo.listed.UnitUndoer",
        "praca.imports.undo.listed.LotUndoer",
        "praca.imports.undo.listed.InstallationUndoer",
        "praca.imports.undo.listed.CodeUndoer",
        "praca.imports.undo.retirements.RetirementUndoer",
    )
    readiness_checks = ("praca.imports.undo.readiness.ImportsToUndo",)
    inbox_rows = ("praca.imports.inbox.rows",)
    menu_items = (MenuItem("settings", "imports", "Imports", 60),)
    urls = ("praca.imports.urls",)
    api_urls = ("praca.imports.api",)

    def ready(self) -> None:
        from praca.imports import acceptance  # noqa: F401
        from praca.imports.undo import notices, receivers  # noqa: F401
