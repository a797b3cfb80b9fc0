from typing import Any

from django.dispatch import receiver

from growth.status.models import IssuedReport
from praca.projects.models import Unit
from praca.projects.signals import signed_mentions_of_unit


@receiver(signed_mentions_of_unit)
def issued_status(unit: Unit, moving: bool = False, **kwargs: Any) -> IssuedReport | None:
    """Its verdict was on the records of the unit's item, and would pass for one on another's."""
    return IssuedReport.objects.filter(unit=unit).first() if moving else None
