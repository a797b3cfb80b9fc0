"""What a campaign's figure leans on."""

from typing import Any

from growth.ledger.evaluation import Evaluation
from growth.ledger.records import class_key, subsystem_key
from growth.methods import uncertainty
from growth.methods.state import Input
from praca.common.types import Json

MOST_INPUTS = 30


def distribution(found: Evaluation) -> Json | None:
    return uncertainty.distribution(found.result.ledger, found.campaign.goal)


def sensitivity(found: Evaluation) -> list[Json]:
    names: dict[Any, str] = {None: "Prior"}
    tests: dict[int, str] = {}
    for records in (found.records, *found.records.below()):
        where = "" if records is found.records else f" in {records.campaign.key}"
        names[subsystem_key(records.campaign)] = f"Prior{where}"
        names |= {class_key(each.pk): f"Prior of {each.name}{where}" for each in records.classes}
        tests |= {each.pk: f"Effectiveness of {each.name}{where}" for each in records.test_types}

    def label(draw: Any) -> str:
        if not isinstance(draw, Input):
            return tests[draw]
        prior = draw.kind == "prior"
        return names[draw.of] if prior else f"{uncertainty.WORDS[draw.kind]} of {draw.of}"

    events = [step.event for step in found.steps]
    swings = uncertainty.swings(found.campaign.prior, events, found.priors)
    return [swing.as_json(label(swing.draw)) for swing in swings[:MOST_INPUTS]]
