from typing import Any

from django.dispatch import receiver

from growth.design.fmea.matching import offered_for
from praca.problems.models import Problem
from praca.problems.signals import failure_modes_wanted


@receiver(failure_modes_wanted)
def offer_modes(problem: Problem, **kwargs: Any) -> dict[str, str]:
    return offered_for(problem)
