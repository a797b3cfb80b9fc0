"""Mean times from a list of repairs."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any, NamedTuple


class Repair(NamedTuple):
    """None is a time that nobody recorded, which is not the same as 0."""

    repair: float | None
    logistics: float | None
    administrative: float | None


def mean_times(repairs: Sequence[Repair]) -> dict[str, Any]:
    """Each mean is over the repairs that give that time."""
    given = [[time for each in repairs if (time := each[part]) is not None] for part in range(3)]
    means = [fmean(times) if times else None for times in given]
    known = [mean for mean in means if mean is not None]
    return {
        "repairs": len(given[0]),
        "mttr": means[0],
        "longest_repair": max(given[0], default=None),
        "logistics_delay": means[1],
        "administrative_delay": means[2],
        "mdt": sum(known) if len(known) == len(means) else None,
    }
