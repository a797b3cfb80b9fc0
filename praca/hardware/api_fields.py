from praca.hardware.models import Lot
from praca.hardware.selectors import find_lot
from praca.projects.api_fields import UnitSerialField
from praca.projects.models import Project


class LotCodeField(UnitSerialField):
    """A lot is named as a unit is: by its code, or as ITEM/code."""

    named_by = "code"

    def find(self, project: Project, name: str) -> Lot | None:  # type: ignore[override]
        return find_lot(project, name)
