"""Only S&MA loosens a life limit, so moving a unit must not."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError
from django.dispatch import receiver

from growth.design.life.limits import limit_warnings
from praca.projects.models import Unit
from praca.projects.signals import unit_moving


@receiver(unit_moving)
@contextmanager
def keep_life_warnings(unit: Unit, **kwargs: Any) -> Iterator[None]:
    before = limit_warnings(unit.project, unit=unit)
    yield
    after = {each["clock"]: each["used"] for each in limit_warnings(unit.project, unit=unit)}
    for warning in before:
        if after.get(warning["clock"], 0) < min(warning["used"], 1):
            advice = f"The move would lift that. First give {unit.item} a limit as tight."
            raise ValidationError({"item": f"{warning['text']} {advice}"})
