from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError

from praca.hardware.selectors import find_lot
from praca.projects.decorators import ProjectRequest
from praca.projects.selectors import find_unit


def named_in_address(request: ProjectRequest) -> dict[str, Any]:
    """A new report's first values, from `?unit=ITEM/serial` or `?lot=ITEM/code`."""
    unit_name, lot_name = (request.GET.get(name, "").replace("\0", "") for name in ("unit", "lot"))
    try:
        if unit_name:
            unit = find_unit(request.project, unit_name[:200])
            return {"unit": unit, "item": unit.item}
        if lot_name:
            lot = find_lot(request.project, lot_name[:200])
            return {"item": lot.item, "lot_affected": lot.code}
    except ValidationError as error:
        messages.warning(request, error.messages[0])
    return {}
