"""How a campaign's inputs, its subsystems' inputs and its runs' hours differ from a baseline's."""

from collections.abc import Iterator, Mapping
from typing import Any

from growth.status.fact_types import Facts
from praca.common.types import Json

# The facts that are compared here, which a baseline keeps.
NOTED = ("campaign_inputs", "run_lengths")
_CLOCKS = ("hours", "cycles")
_MOST_RUNS = 200


def differences(old: dict[str, str], new: dict[str, str]) -> Iterator[str]:
    for name in [*new, *sorted(old.keys() - new.keys())]:
        if old.get(name) != new.get(name):
            yield f"{name}: was {old.get(name, 'not set')}, is {new.get(name, 'not set')}"


def changed_inputs(baseline: Json, facts: Facts, key: str) -> Iterator[tuple[str, str | None]]:
    """Each changed input in words, with the key of the subsystem that it is in, if any."""
    then, now = baseline["campaign_inputs"], facts["campaign_inputs"]
    was_below, is_below = _below(then, key), _below(now, key)
    for each in (key, *sorted(was_below & is_below)):
        # Sorted, since stored inputs lose the order of their names.
        old, new = (dict(sorted(side[each]["stated"].items())) for side in (then, now))
        yield from ((text, None if each == key else each) for text in differences(old, new))
    yield from ((f"Subsystem {each} has joined", None) for each in sorted(is_below - was_below))
    yield from ((f"Subsystem {each} has left", None) for each in sorted(was_below - is_below))


def _below(inputs: Json, key: str) -> set[str]:
    children = {name for name, each in inputs.items() if each["parent"] == key}
    return children.union(*(_below(inputs, child) for child in children))


def changed_lengths(
    baseline: Json, facts: Facts, then: list[Json], now: list[Json]
) -> Iterator[tuple[str, list[Json]]]:
    """For runs in both `then` and `now` whose hours or cycles changed: the words and the steps."""
    earlier = {step["run"] for step in then}
    changed = []
    for step in now:
        if step["run"] and not step["subsystem"] and step["run"] in earlier:
            old, new = (_lengths(side, step["run"]) for side in (baseline, facts))
            if old != new:
                changed.append(("; ".join(differences(old, new)), [step]))
    yield from changed[:_MOST_RUNS]
    if rest := changed[_MOST_RUNS:]:
        yield "Hours or cycles were corrected", [steps[0] for _, steps in rest]


def _lengths(side: Mapping[str, Any], run: int) -> dict[str, str]:
    lengths = zip(_CLOCKS, side["run_lengths"].get(str(run), ()), strict=False)
    return {clock.capitalize(): f"{value:,.12g}" for clock, value in lengths if value is not None}
