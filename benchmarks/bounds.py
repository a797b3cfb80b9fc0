"""How often each 90% bound holds: on simulated programmes with a known truth, and on real launches.

Run it in a development install: .venv/bin/python benchmarks/bounds.py [PROGRAMMES]
"""

import csv
import math
import statistics
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from importlib.resources import files
from random import Random
from typing import NamedTuple

from growth.methods import binomial, ledger, mission
from growth.methods.mission_figures import mission_figure
from growth.methods.surprise import check_inputs
from praca.estimates import Estimate

CONFIDENCE, GOAL = 0.9, 0.95
LENGTHS = (30, 60, 150)
# The judged inputs are like those of the demo's engine.
PRIOR, SEVERITY, CLAIM = Estimate(0.25, 0.5), Estimate(0.4, 0.7), Estimate(0.8, 0.95)
TEST = ledger.Pass(Estimate(0.14, 0.28), coverage=0.6, draw="test")
WHOLE = (None,)


def _wide(chance: Random) -> float:
    """From 1 in 1,000 to 1 in 4, evenly in the logarithm."""
    return 0.001 * 250 ** chance.random()


@dataclass(frozen=True)
class World:
    faults: int = 8  # At the start, on average.
    size: Callable[[Random], float] = _wide  # A fault's chance of failing a run.
    fixes_work: float = CLAIM.nominal
    fixes_breed: float = 0.0  # The chance that a fix brings a new fault.
    delay: int = 0  # Runs between a failure and its fix.
    random_failures: float = 0.0  # Each is blamed on a new cause, and "fixed".
    redesign: float = 0.0  # The share that is replaced, four fifths of the way through.
    recorded: bool = True  # Whether that is on record.
    reach: float = 1.0  # The share of faults that the tests can show.
    stated_reach: float = 1.0
    wear: float = 0.0  # The chance of failure that age has added by the end, and still adds.


WORLDS = {
    "Two large faults": World(2, lambda chance: chance.uniform(0.05, 0.3)),
    "Eight faults of all sizes": World(),
    "Fifty small faults": World(50, lambda chance: chance.expovariate(1 / 0.004)),
    "Every twelfth run fails at random": World(0, random_failures=1 / 12),
    "Fixes come ten runs late": World(delay=10),
    "Only half of the fixes work": World(fixes_work=0.5),
    "One fix in three brings a new fault": World(fixes_breed=1 / 3),
    "Half redesigned late, and recorded": World(redesign=0.5),
    "A fifth of faults out of reach, and stated": World(reach=0.8, stated_reach=0.8),
}
AGAINST_THE_ASSUMPTIONS = {
    "Half redesigned late, and not recorded": World(redesign=0.5, recorded=False),
    "A fifth of faults out of reach, not stated": World(reach=0.8),
    "Wear-out": World(2, wear=0.15),
}


@dataclass
class Programme:
    """Its record as each method reads it, and the true chance that the next mission succeeds."""

    history: mission.MissionHistory
    events: list[tuple[ledger.Event, ledger.Pass | None]] = field(default_factory=list)
    runs: int = 0
    failures: list[str] = field(default_factory=list)
    fixed: set[str] = field(default_factory=set)
    truth: float = 1.0

    def run(self, fault: str | None) -> None:
        self.runs += 1
        if fault is None:
            self.history.apply(mission.PassedRun(1, WHOLE))
            self.events.append((TEST, TEST))
            return
        self.history.apply(mission.FailedRun(1, WHOLE, fault, None))
        self.events.append((ledger.Failure(fault, SEVERITY), TEST))
        self.failures.append(fault)
        self.fixed.discard(fault)

    def fix(self, fault: str) -> None:
        self.history.apply(mission.VerifiedFix(fault, CLAIM.nominal))
        self.events.append((ledger.Fix(fault, CLAIM), None))
        self.fixed.add(fault)

    def redesign(self, share: float) -> None:
        self.history.apply(mission.Replacement(share, WHOLE))
        self.events.append((ledger.Redesign(share), None))

    def mission_bound(self) -> float:
        return mission_figure(self.history, CONFIDENCE).lower_bound

    def bounds(self) -> dict[str, float]:
        events = [event for event, _ in self.events]
        left = sum(1 - CLAIM.nominal * (fault in self.fixed) for fault in self.failures)
        return {
            "Mission": self.mission_bound(),
            "Binomial": binomial.lower_bound(self.runs, len(self.failures), CONFIDENCE) or 0.0,
            "Discounted": binomial.lower_bound(self.runs, left, CONFIDENCE) or 0.0,
            "Ledger": ledger.Ledger(PRIOR).after(events).figure().judged,
        }


def _new(reach: float = 1.0) -> Programme:
    return Programme(mission.MissionHistory({None: mission.Part(1.0, reach)}))


class Fault(NamedTuple):
    size: float
    shows_in_tests: bool


def simulate(world: World, runs: int, chance: Random) -> Programme:
    programme, faults, due = _new(world.stated_reach), dict[str, Fault](), dict[str, int]()

    def add_faults(mean: float) -> None:
        # Binomial, out of enough trials to be near Poisson.
        for _ in range(sum(chance.random() < mean / 400 for _ in range(400))):
            fault = Fault(world.size(chance), chance.random() < world.reach)
            faults[f"{chance.getrandbits(64)}"] = fault

    def background(run: int) -> float:
        return world.random_failures + world.wear * (run / runs) ** 3

    add_faults(world.faults)
    for run in range(runs):
        if world.redesign and run == 4 * runs // 5:
            for name in [name for name in faults if chance.random() < world.redesign]:
                del faults[name]
            add_faults(world.faults * world.redesign)
            if world.recorded:
                programme.redesign(world.redesign)
        causes = [n for n, f in faults.items() if f.shows_in_tests and chance.random() < f.size]
        if chance.random() < background(run):
            causes.append(f"run {run}")
        cause = chance.choice(causes) if causes else None
        programme.run(cause)
        if cause:
            due.setdefault(cause, run + world.delay)
        for name in [name for name in due if due[name] == run]:
            del due[name]
            programme.fix(name)
            if chance.random() < world.fixes_work:
                faults.pop(name, None)
            if world.fixes_breed:
                add_faults(world.fixes_breed)
    programme.truth = (1 - background(runs)) * math.prod(1 - f.size for f in faults.values())
    return programme


def programmes(name: str, world: World, count: int) -> Iterator[Programme]:
    for number in range(count):
        yield simulate(world, LENGTHS[number % len(LENGTHS)], Random(f"{name} {number}"))


class Backtest(NamedTuple):
    flights: int
    failures: int
    allowed: float  # The failures that their bounds allow: the sum of 1 - bound.


def backtest(least_bound: float) -> Backtest:
    """Of the flights whose bound, from their vehicle's earlier flights, was at least this.

    The records name no causes, so each failure is a new fault, fixed before the next flight.
    """
    lines = (files("growth") / "examples" / "launch_sequences.csv").read_text().splitlines()
    flights, failures, allowed = 0, 0, 0.0
    for row in csv.DictReader(lines):
        vehicle = _new()
        for number, outcome in enumerate(row["outcomes"]):
            if (bound := vehicle.mission_bound()) >= least_bound:
                flights, failures = flights + 1, failures + (outcome == "F")
                allowed += 1 - bound
            vehicle.run(str(number) if outcome == "F" else None)
            if outcome == "F":
                vehicle.fix(str(number))
    return Backtest(flights, failures, allowed)


def _row(name: str, world: World, count: int, wrongly_met: dict[str, list[bool]]) -> str:
    held, gaps = dict[str, list[bool]](), []
    for programme in programmes(name, world, count):
        bounds = programme.bounds()
        gaps.append(programme.truth - bounds["Mission"])
        for method, bound in bounds.items():
            held.setdefault(method, []).append(bound <= programme.truth)
        if programme.truth < GOAL:
            contradicted = check_inputs(PRIOR, programme.events).contradicted
            bounds["Ledger, with the check"] = 0 if contradicted else bounds["Ledger"]
            for method, bound in bounds.items():
                wrongly_met.setdefault(method, []).append(bound >= GOAL)
    shares = " | ".join(f"{statistics.mean(each):.0%}" for each in held.values())
    return f"| {name} | {shares} | {100 * statistics.median(gaps):.1f} |"


def main(count: int) -> None:
    print(f"{count:,} programmes in each world, of {', '.join(map(str, LENGTHS))} runs in turn.")
    for worlds in (WORLDS, AGAINST_THE_ASSUMPTIONS):
        print("\n| World | Mission | Binomial | Discounted | Ledger | Points below the truth |")
        print("|---" * 6 + "|")
        wrongly_met: dict[str, list[bool]] = {}
        for name, world in worlds.items():
            print(_row(name, world, count, wrongly_met))
        print(f"\nOf the programmes truly below {GOAL:.0%}, the share said to meet it:")
        for method, each in wrongly_met.items():
            print(f"  {method}: {statistics.mean(each):.1%} of {len(each):,}")
    print("\n| Bound before the flight | Flights | Failed | The bounds allow |\n|---|---|---|---|")
    for least in (0.8, 0.9, 0.95, 0.97):
        found = backtest(least)
        print(
            f"| {least:.0%} or more | {found.flights:,} | {found.failures} | {found.allowed:.1f} |"
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1200)
