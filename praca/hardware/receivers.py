from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.dispatch import receiver

from praca.accounts.models import User
from praca.hardware.corrections import keeping_blockers
from praca.hardware.models import Installation
from praca.projects.models import Item, Unit
from praca.projects.signals import hardware_editing


@receiver(hardware_editing, sender=Unit)
def keep_blockers_of_a_part(
    record: Unit, values: dict[str, Any], actor: User, **kwargs: Any
) -> Any:
    """Reports find a part by its lot or serial number, as well as by a link."""
    installed = record.installations.filter(void=False, removed_on=None)
    if values.keys() & {"lot", "serial", "item"} and installed.exists():
        return keeping_blockers(actor, record.project, [record.pk])
    return None


@receiver(hardware_editing, sender=Item)
def keep_built_in_items(record: Item, values: dict[str, Any], **kwargs: Any) -> None:
    """Ground equipment blocks no vehicle, so the mark must not hide a part of one."""
    if not values.get("ground_equipment"):
        return
    rows = Installation.objects.standing().filter(Q(unit__item=record) | Q(lot__item=record))
    for row in rows.select_related("parent__item"):
        if not any(item.ground_equipment for item in row.parent.item.lineage()):
            message = f"{row.part_name} was built into {row.parent}, which is not ground equipment."
            raise ValidationError({"ground_equipment": message})
