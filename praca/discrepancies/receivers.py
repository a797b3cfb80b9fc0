from typing import Any

from django.dispatch import receiver

from praca.accounts.models import User
from praca.discrepancies.models import Discrepancy, DiscrepancyState
from praca.discrepancies.services import edit
from praca.journal.models import Signature
from praca.projects.models import Item, Unit
from praca.projects.signals import signed_mentions_of_unit, unit_moved


@receiver(signed_mentions_of_unit)
def signed_discrepancy(unit: Unit, **kwargs: Any) -> Discrepancy | None:
    signed = Signature.objects.standing().filter(subject_type=Discrepancy._meta.label_lower)
    return Discrepancy.objects.filter(unit=unit, pk__in=signed.values("subject_id")).first()


@receiver(unit_moved)
def move_entries(unit: Unit, old_item: Item, actor: User, reason: str, **kwargs: Any) -> None:
    for entry in unit.discrepancies.filter(item=old_item, state=DiscrepancyState.OPEN):
        edit(actor, entry, entry.version, reason=reason, item=unit.item)
