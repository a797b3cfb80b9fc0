from importlib import import_module

from praca.common import features
from praca.common.features import Importable, MenuItem, Panel


class FmeaConfig(features.FeatureConfig):
    name = "growth.design.fmea"
    journalled = {"fmea.failuremode": "project"}
    signed_records = ("growth.design.fmea.signed.SignedCriticalItems",)
    import_kinds = (
        Importable("fmea", "FMEA worksheets", "growth.design.fmea.importing.Worksheets", 80),
    )
    import_undoers = ("growth.design.fmea.importing.undo.ModeUndoer",)
    readiness_checks = ("growth.design.fmea.readiness.Fmea",)
    panels = (Panel("report.analysis", "fmea/panel.html"),)
    menu_items = (
        MenuItem("design", "fmea", "FMEA", 50),
        MenuItem("design", "critical_items", "Critical items", 60),
    )
    project_urls = ("growth.design.fmea.urls",)
    api_urls = ("growth.design.fmea.api",)

    def ready(self) -> None:
        import_module(f"{self.name}.receivers")
