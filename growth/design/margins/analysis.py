"""A margin's figures, from the calculators."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from django.core.exceptions import ValidationError

from growth.calculators.design.margins import SAFETY_MARGIN, STRESS_STRENGTH
from growth.calculators.registry import InputError, calculate
from growth.methods.interference import NORMAL
from praca.common.types import Json

if TYPE_CHECKING:
    from growth.design.margins.models import Margin


_PAIRS = {
    ("stress_mean", "stress_sd"): "the stress’s mean and its standard deviation",
    ("boundary", "samples"): "the boundary and the number of samples",
}


@dataclass(frozen=True)
class Analysis:
    inputs: dict[str, Json]  # Both by calculator.
    answers: dict[str, Json]
    required: float | None

    @property
    def interference(self) -> Json | None:
        return self.answers.get(STRESS_STRENGTH.name)

    @property
    def demonstration(self) -> Json | None:
        return self.answers.get(SAFETY_MARGIN.name)

    @property
    def least(self) -> float | None:
        """None if it is too far out, either way, to be given."""
        found = (each.get("demonstrated", each.get("margin")) for each in self.answers.values())
        return min((margin for margin in found if margin is not None), default=None)

    @property
    def short(self) -> bool:
        """With no requirement, a margin below zero is still a shortfall."""
        if self.interference and self.interference["reliability"] < 0.5:
            return True
        return self.least is not None and self.least < (self.required or 0)


def analyse(margin: "Margin") -> Analysis:
    """Raises ValidationError, on the margin's own fields."""
    inputs, answers = _inputs(margin), dict[str, Any]()
    for name, given in inputs.items():
        try:
            answers[name] = calculate(name, given)
        except InputError as error:
            field = {"mean": "strength_mean", "sd": "strength_sd"}.get(error.field, error.field)
            raise ValidationError({field.replace(".", "_"): f"This {error.message}."}) from None
    return Analysis(inputs, answers, margin.required)


def _inputs(margin: "Margin") -> dict[str, Json]:
    def spread(which: str) -> Json:
        return {name: getattr(margin, f"{which}_{name}") for name in ("distribution", "mean", "sd")}

    for pair, both in _PAIRS.items():
        if len(blank := [name for name in pair if getattr(margin, name) is None]) == 1:
            raise ValidationError({blank[0]: f"Give both {both}, or neither."})
    inputs: dict[str, Json] = {}
    if margin.stress_mean is not None:
        inputs[STRESS_STRENGTH.name] = {which: spread(which) for which in ("stress", "strength")}
    if margin.boundary is not None:
        if margin.strength_distribution != NORMAL:
            raise ValidationError({"boundary": "A demonstrated margin needs a normal strength."})
        tested = ("boundary", "samples", "confidence", "required")
        inputs[SAFETY_MARGIN.name] = {
            "mean": margin.strength_mean,
            "sd": margin.strength_sd,
            **{name: getattr(margin, name) for name in tested},
        }
    if not inputs:
        raise ValidationError({"stress_mean": "Give a stress, or a boundary and the samples."})
    return inputs
