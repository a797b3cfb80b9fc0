from typing import Any

from django.dispatch import receiver

from growth.status.models import Exemption, IssuedReport
from growth.status.scope import Scope
from growth.status.selectors import brief_status
from praca.hardware.signals import part_blockers_wanted
from praca.projects.models import Unit
from praca.projects.signals import signed_mentions_of_unit


@receiver(signed_mentions_of_unit)
def issued_status(unit: Unit, moving: bool = False, **kwargs: Any) -> IssuedReport | None:
    """An issued report on the unit blocks its move: the verdict was for the present item."""
    return IssuedReport.objects.filter(unit=unit).first() if moving else None


@receiver(signed_mentions_of_unit)
def signed_exemption(unit: Unit, **kwargs: Any) -> Exemption | None:
    return Exemption.objects.filter(unit=unit, withdrawn=False).first()


@receiver(part_blockers_wanted)
def blockers_of_parts(unit: Unit, **kwargs: Any) -> set[str]:
    """Without their paths, since a part that moves within the unit still blocks it."""
    scope = Scope(unit.project, unit=unit)
    own = set(unit.problems.values_list("number", flat=True))
    return {
        f"{each['problem'] or each['title']}: {each['text']}"
        for each in brief_status(scope)["blockers"]
        if each["kind"] == "life_used"
        or (each.get("named") and (each["path"] != str(unit) or each["problem"] not in own))
    }
