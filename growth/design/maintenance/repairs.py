"""Which downtimes count: at most one for each failure."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from growth.design.sightings import Sighting
from growth.methods.repairs import Repair


class Repairs(NamedTuple):
    counted: dict[int, list[Repair]]  # By the report that stands for the failure.
    surplus: set[int]  # The reports with a downtime that is left out.


def one_for_each_failure(entered: Mapping[int, list[Repair]], sightings: list[Sighting]) -> Repairs:
    """`entered` has the downtimes of each report that counts, in their order of entry."""
    failures = Counter(each.report for each in sightings)
    originals: dict[int, list[int]] = defaultdict(list)  # One for each failure that it repeats.
    for sighting in sightings:
        for report in {each.report for each in sighting.evidence} - {sighting.report}:
            originals[report].append(sighting.report)
    counted, spare = {}, {}
    for report, repairs in entered.items():
        repeated = [entered.get(original, []) for original in originals.get(report, ())]
        counted[report], spare[report] = _split(repairs, failures[report], repeated)
    for sighting in sightings:
        # A duplicate may hold the only record of the repair.
        others = (each.report for each in sighting.evidence if spare.get(each.report))
        if sighting.report not in entered and (other := next(others, None)):
            counted.setdefault(sighting.report, []).append(spare[other].pop(0))
    return Repairs(counted, {report for report, left in spare.items() if left})


def _split(
    repairs: list[Repair], failures: int, repeated: list[list[Repair]]
) -> tuple[list[Repair], list[Repair]]:
    """A report's downtimes: those that count, and the rest.

    A downtime does not name its failure, so exact copies are the first to be left out.
    `repeated` has the original's downtimes for each failure that this report only repeats.
    """
    kept, spare = list(repairs), []
    for of_original in repeated:
        if copy := next((each for each in kept if each in of_original), None):
            kept.remove(copy)
            spare.append(copy)
    while len(kept) > failures:
        copies = (place for place, each in enumerate(kept) if each in kept[:place])
        # A duplicate begins with the failure that it repeats.
        spare.append(kept.pop(next(copies, 0 if len(spare) < len(repeated) else -1)))
    return kept, spare
