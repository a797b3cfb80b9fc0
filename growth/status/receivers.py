from typing import Any

from django.dispatch import receiver

from growth.status.models import Exemption, IssuedReport
from praca.projects.models import Unit
from praca.projects.signals import signed_mentions_of_unit


@receiver(signed_mentions_of_unit)
def issued_status(unit: Unit, moving: bool = False, **kwargs: Any) -> IssuedReport | None:
    """An issued report on the unit blocks its move: the verdict was for the present item."""
    return IssuedReport.objects.filter(unit=unit).first() if moving else None


@receiver(signed_mentions_of_unit)
def signed_exemption(unit: Unit, **kwargs: Any) -> Exemption | None:
    return Exemption.objects.filter(unit=unit, withdrawn=False).first()
