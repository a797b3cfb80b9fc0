"""The passes that each basis still needs, and the record's chance of getting them all."""

from collections import defaultdict

from growth.ledger.evaluation import Evaluation
from growth.methods import mission_planning
from growth.methods.mission import MissionHistory
from growth.methods.mission_figures import chance_of_passing
from growth.methods.mission_planning import BEYOND_REACH, OTHER_PARTS
from growth.methods.planning import KNOWN_FAULTS, TOO_WEAK
from growth.methods.verdict import CONTRADICTED, JUDGEMENT, RECORD
from growth.models import TestType
from praca.common.types import Json

WHY_NOT = {
    KNOWN_FAULTS: "Faults must be fixed first",
    TOO_WEAK: "Not with this type alone",
    OTHER_PARTS: "Other classes need tests too",
    BEYOND_REACH: "Out of the tests’ reach",
    CONTRADICTED: "Inputs contradicted",
}


def by_basis(
    found: Evaluation, test_type: TestType, history: MissionHistory, in_ledger: Json
) -> Json:
    """`in_ledger` is what `planning.passes_needed` gives for the same state."""
    campaign, series = found.campaign, found.mission_series(test_type)
    suffix = "" if in_ledger["ceiling"]["lower_bound"] is None else "_at_lower_bound"
    needs = {
        RECORD: mission_planning.passes_needed(history, series, campaign.goal, campaign.confidence),
        JUDGEMENT: (None, CONTRADICTED)
        if found.contradicted_in
        else (in_ledger[f"tests{suffix}"], in_ledger[f"unreachable{suffix}"]),
    }
    return {
        basis: {
            "tests": tests,
            "unreachable": why,
            "chance": None if tests is None else chance_of_passing(history, series.of(tests)),
        }
        for basis, (tests, why) in needs.items()
    }


def mixes_by_basis(
    found: Evaluation, history: MissionHistory, in_ledger: list[Json] | None
) -> Json:
    """With several fault classes, passes of no one type may be enough."""
    mixes = {
        RECORD: _record_mix(found, history) if found.records.classes else None,
        JUDGEMENT: None if found.contradicted_in else in_ledger,
    }
    series = {each.name: found.mission_series(each) for each in found.records.test_types}

    def chance(mix: list[Json]) -> float:
        runs = [run for each in mix for run in series[each["test_type"]].of(each["tests"])]
        return chance_of_passing(history, runs)

    return {basis: mix and {"mix": mix, "chance": chance(mix)} for basis, mix in mixes.items()}


def _record_mix(found: Evaluation, history: MissionHistory) -> list[Json] | None:
    """Of each class, the type whose repeats are worth most."""
    by_class = defaultdict(list)
    for each in found.records.test_types:
        by_class[each.fault_class_id].append((each.name, found.mission_series(each)))
    best = [max(types, key=lambda pair: pair[1].repeat) for types in by_class.values()]
    goal, confidence = found.campaign.goal, found.campaign.confidence
    counts = mission_planning.mix_needed(history, [test for _, test in best], goal, confidence)
    pairs = zip(best, counts or (), strict=False)
    return [{"test_type": name, "tests": count} for (name, _), count in pairs if count] or None
