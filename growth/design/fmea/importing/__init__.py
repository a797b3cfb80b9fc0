from growth.design.fmea.importing.kind import Worksheets

__all__ = ["Worksheets"]
