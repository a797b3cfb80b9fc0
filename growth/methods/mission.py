"""What a history has shown of the next mission: each part's exposure, the faults and their fixes.

`mission_figures` turns this into a reliability and its bound. See docs/methods/mission.md.
"""

from collections.abc import Hashable, Iterable, Mapping
from copy import copy
from dataclasses import dataclass
from typing import NamedTuple, Self

from growth.methods.ledger import FaultNotOpen

# No claim for a fix is taken as certain.
MOST_EFFECTIVENESS = 0.99
FAILED_RUN_SHARE = 0.5

Parts = tuple[Hashable, ...]


class Part(NamedTuple):
    share: float  # Of all the faults, before any test. The parts' shares add up to 1.
    reach: float = 1.0  # The share of its faults that tests can show at all.


@dataclass(frozen=True)
class PassedRun:
    missions: float
    exposes: Parts


@dataclass(frozen=True)
class FailedRun:
    missions: float
    exposes: Parts
    fault: Hashable
    part: Hashable


@dataclass(frozen=True)
class FailureWithNoRun:
    fault: Hashable
    severity: float
    part: Hashable


@dataclass(frozen=True)
class VerifiedFix:
    """An effectiveness of 0 accepts the risk. One that is `broken` has failed already."""

    fault: Hashable
    effectiveness: float
    broken: bool = False


@dataclass(frozen=True)
class Replacement:
    """A design change: this share of each of these parts is new."""

    share: float
    parts: Parts


MissionEvent = PassedRun | FailedRun | FailureWithNoRun | VerifiedFix | Replacement


class Piece(NamedTuple):
    """As much of a part as is of one age. `since` is the part's exposure when it was new."""

    part: Hashable
    since: float


class SeenInRuns(NamedTuple):
    piece: Piece
    runs: int


class SeenElsewhere(NamedTuple):
    part: Hashable
    severity: float


class StandingFix(NamedTuple):
    """With the exposure, when it was verified, of the piece and of the part that hold its fault."""

    effectiveness: float
    in_piece: float
    in_part: float


class MissionHistory:
    def __init__(self, parts: Mapping[Hashable, Part]) -> None:
        self.parts, self.length = dict(parts), 0
        self.exposure = dict.fromkeys(parts, 0.0)
        # Of each part's exposure: what failed runs have above half a mission each.
        self.assumed = dict.fromkeys(parts, 0.0)
        self.shares = {Piece(name, 0.0): part.share for name, part in parts.items()}
        self.in_runs: dict[Hashable, SeenInRuns] = {}
        self.elsewhere: dict[Hashable, SeenElsewhere] = {}
        self.fixes: dict[Hashable, StandingFix] = {}
        self.broken_fixes: list[float] = []
        # What design changes took out: its part, its share and its exposure by then.
        self.replaced: list[tuple[Hashable, float, float]] = []
        self._newest = {piece.part: piece for piece in self.shares}

    def after(self, events: Iterable[MissionEvent]) -> Self:
        """A history that has taken these events too. This one stays as it is."""
        twin = copy(self)
        vars(twin).update({name: copy(value) for name, value in vars(self).items()})
        for event in events:
            twin.apply(event)
        return twin

    def exposure_of(self, piece: Piece) -> float:
        return self.exposure[piece.part] - piece.since

    @property
    def least_exposed(self) -> Hashable:
        return min(self.exposure, key=self.exposure.__getitem__)

    @property
    def untested(self) -> list[Hashable]:
        return [name for name, missions in self.exposure.items() if not missions]

    def apply(self, event: MissionEvent) -> None:
        match event:
            case PassedRun():
                self._expose(event.exposes, event.missions)
            case FailedRun():
                self._expose(event.exposes, FAILED_RUN_SHARE * event.missions)
                for name in event.exposes:
                    self.assumed[name] += FAILED_RUN_SHARE * max(event.missions - 1, 0)
                self._break_fix(event.fault)
                piece, runs = self.in_runs.get(event.fault, (self._newest[event.part], 0))
                self.in_runs[event.fault] = SeenInRuns(piece, runs + 1)
            case FailureWithNoRun():
                self._break_fix(event.fault)
                part, severity = self.elsewhere.get(event.fault, (event.part, 0.0))
                self.elsewhere[event.fault] = SeenElsewhere(part, max(severity, event.severity))
            case VerifiedFix():
                self._fix(event)
            case Replacement():
                self._replace(event)
        self.length += 1

    def _expose(self, parts: Parts, missions: float) -> None:
        for name in parts:
            self.exposure[name] += missions

    def _break_fix(self, fault: Hashable) -> None:
        if fix := self.fixes.pop(fault, None):
            self.broken_fixes.append(fix.effectiveness)

    def _fix(self, event: VerifiedFix) -> None:
        in_runs, elsewhere = self.in_runs.get(event.fault), self.elsewhere.get(event.fault)
        if event.fault in self.fixes or not (in_runs or elsewhere):
            raise FaultNotOpen(str(event.fault), self.length)
        effectiveness = min(event.effectiveness, MOST_EFFECTIVENESS)
        if event.broken:
            self.broken_fixes.append(effectiveness)
        elif effectiveness:
            self.fixes[event.fault] = StandingFix(
                effectiveness,
                self.exposure_of(in_runs.piece) if in_runs else 0.0,
                self.exposure[elsewhere.part] if elsewhere else 0.0,
            )

    def _replace(self, event: Replacement) -> None:
        parts = set(event.parts)
        for piece, share in self.shares.items():
            if piece.part in parts:
                self.replaced.append((piece.part, event.share * share, self.exposure_of(piece)))
                self.shares[piece] = (1 - event.share) * share
        for name in event.parts:
            piece = self._newest[name] = Piece(name, self.exposure[name])
            self.shares[piece] = self.shares.get(piece, 0.0) + event.share * self.parts[name].share
