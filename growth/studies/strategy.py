"""A system's campaign as the input of `cheapest-strategy`. Costs are not on record."""

from collections.abc import Hashable

from growth.ledger.evaluation import Evaluation
from growth.ledger.records import class_key
from growth.models import TestType
from praca.common.types import Json

ASSUMES = (
    "Each row is one fault class of a subsystem, as it stands today, with its best test type at "
    "the effectiveness of a repeat. Add the cost of each test.",
    "The ceiling is what the known faults and the system’s other fault classes allow. Raise it to "
    "plan for the time when they are fixed and tested.",
    "It plans for the ledger, with ranges at their midpoints. A goal on judgement is held against "
    "the judged lower bound, so aim higher. For a goal on the record, use the campaign’s plan.",
    "Subsystem passes count only until the system’s first run.",
)


def strategy_input(found: Evaluation) -> Json:
    rows = []
    for records in found.records.subsystems:
        subsystem = Evaluation(records)
        names = [records.campaign.main_class, *(each.name for each in records.classes)]
        for key, name in zip(subsystem.own_classes, names, strict=True):
            test, effectiveness = _best_test(records.test_types, key)
            label = f"{records.campaign.key} {name}" if records.classes else records.campaign.key
            rows.append(
                {
                    "name": "".join(filter(str.isprintable, f"{label}: {test}"))[:100],
                    "prior": _short(subsystem.ledger.clear_of([key])),
                    "effectiveness": effectiveness,
                    "cost": None,
                }
            )
    ledger, others = found.result.ledger, found.own_classes[1:]
    ceiling = ledger.ceiling().reliability * (ledger.clear_of(others) if others else 1)
    return {
        "subsystems": rows,
        "system": {"effectiveness": _best_test(found.records.test_types, None)[1]},
        "interface_prior": _short(ledger.clear_of([None])),
        "ceiling": _short(ceiling),
        "goal": found.campaign.goal,
    }


def _best_test(types: list[TestType], key: Hashable) -> tuple[str, float]:
    options = {
        each.name: 1
        - min((1 - each.effectiveness.nominal * each.repeat_coverage) / each.acceptance, 1)
        for each in types
        if class_key(each.fault_class_id) == key
    }
    name = max(options, key=options.__getitem__, default="no test type")
    return name, _short(options.get(name, 0.0))


def _short(value: float) -> float:
    """Fewer digits to read, unless that would make it 0 or 1."""
    return rounded if 0.001 < (rounded := round(value, 6)) < 0.999 else value
