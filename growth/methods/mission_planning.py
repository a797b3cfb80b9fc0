"""How many more passes bring the mission bound to a goal."""

from collections.abc import Sequence
from dataclasses import dataclass

from growth.methods.limits import least_whole
from growth.methods.mission import MissionHistory, Parts, PassedRun
from growth.methods.mission_figures import ceiling, exposure_cap, mission_figure
from growth.methods.percent import meets
from growth.methods.planning import KNOWN_FAULTS, MOST_TESTS, TOO_WEAK

OTHER_PARTS = "other_parts"
BEYOND_REACH = "beyond_reach"


@dataclass(frozen=True)
class MissionSeries:
    """Passes of one test: the next may be worth more missions than those after it."""

    first: float
    repeat: float
    exposes: Parts

    def of(self, count: int) -> list[PassedRun]:
        return [PassedRun(self.first + (count - 1) * self.repeat, self.exposes)] if count else []


def _enough(history: MissionHistory, goal: float, confidence: float) -> bool:
    # The cap is much quicker, and settles most steps of a search.
    if not meets(exposure_cap(history, confidence), goal):
        return False
    return meets(mission_figure(history, confidence).lower_bound, goal)


def passes_needed(
    history: MissionHistory, series: MissionSeries, goal: float, confidence: float
) -> tuple[int | None, str | None]:
    """The count; or None, and why no number will do."""
    count = least_whole(
        lambda passes: _enough(history.after(series.of(passes)), goal, confidence), MOST_TESTS
    )
    if count is not None:
        return count, None
    if meets(goal, ceiling(history)):
        return None, KNOWN_FAULTS
    if not _enough(history.after([PassedRun(1e12, tuple(history.parts))]), goal, confidence):
        return None, BEYOND_REACH
    return None, OTHER_PARTS if len(series.exposes) < len(history.parts) else TOO_WEAK


def mix_needed(
    history: MissionHistory, tests: Sequence[MissionSeries], goal: float, confidence: float
) -> list[int] | None:
    """Passes of each test that together reach the goal. Each is for the first part it exposes.

    Those parts are brought up to one exposure, the least that will do.
    """

    def counts(missions: int) -> list[int]:
        lacking = (missions - history.exposure[test.exposes[0]] for test in tests)
        return [_count_for(test, more) for test, more in zip(tests, lacking, strict=True)]

    def enough(missions: int) -> bool:
        runs = (run for test, n in zip(tests, counts(missions), strict=True) for run in test.of(n))
        return _enough(history.after(runs), goal, confidence)

    missions = least_whole(enough, MOST_TESTS)
    return None if missions is None else counts(missions)


def _count_for(series: MissionSeries, missions: float) -> int:
    def enough(count: int) -> bool:
        return sum(run.missions for run in series.of(count)) >= missions

    count = least_whole(enough, MOST_TESTS)
    return 1 if count is None else count
