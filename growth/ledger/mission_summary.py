"""Mission reliability as a track stores it: what it rests on, and what each step did to it."""

import math
from collections.abc import Hashable, Iterator

from growth.ledger.evaluation import Evaluation
from growth.ledger.events import Step
from growth.methods.mission import (
    FAILED_RUN_SHARE,
    FailedRun,
    FailureWithNoRun,
    MissionEvent,
    PassedRun,
    Replacement,
    VerifiedFix,
)
from growth.methods.mission_figures import exposure_cap
from growth.methods.percent import stated_percent
from praca.common.types import Json
from praca.common.wording import several


def mission_summary(found: Evaluation) -> Json:
    history, names = found.missions, found.parts.names
    return {
        "exposure": history.exposure[history.least_exposed],
        "cap": exposure_cap(history, found.campaign.confidence),
        "reach": min(part.reach for part in history.parts.values()),
        "parts": [
            {"name": names[key], "share": part.share, "missions": history.exposure[key]}
            for key, part in history.parts.items()
        ],
        "untested": [names[key] for key in history.untested],
        "subsystem_passes": len(found.late_passes),
        "untested_change": _untested_change(found),
    }


def _untested_change(found: Evaluation) -> str | None:
    """The date of the latest design change, while the goal leans on runs of the old design.

    A share that is new needs that share of the passes that the goal would need.
    """
    history, campaign = found.missions, found.campaign
    needed = math.log1p(-campaign.confidence) / math.log(campaign.goal)
    changes = [step for step in found.steps if step.kind == "design_change"]
    fresh = any(
        piece.since
        and history.exposure_of(piece) < needed * share / history.parts[piece.part].share
        for piece, share in history.shares.items()
    )
    return changes[-1].happened[0].isoformat() if changes and fresh else None


def mission_points(found: Evaluation) -> Iterator[Json]:
    """For each step: its figure, where one was computed, and what the step was worth."""
    replay, seen, fixed = found.mission_replay, set[Hashable](), set[Hashable]()
    figures = list(replay.figures)
    if figures and figures[-1] is None:
        figures[-1] = found.mission_figure(replay.history)
    for step, events, figure in zip(found.steps, replay.steps, figures, strict=True):
        point: Json = {"mission": figure and figure.as_json()}
        if step.run:
            point["missions"] = step.missions * (FAILED_RUN_SHARE if step.problem else 1)
        if step.kind != "pass" or len(events) > 1:
            point["mission_note"] = " ".join(_notes(step, events, seen, fixed))
        yield point


def _notes(
    step: Step, events: tuple[MissionEvent, ...], seen: set[Hashable], fixed: set[Hashable]
) -> Iterator[str]:
    if late := sum(isinstance(event, PassedRun) for event in events) - (step.kind == "pass"):
        yield f"Includes {several(late, 'pass', 'passes')} of subsystems since the step before."
    match events[-1] if events else None:
        case FailedRun(fault=fault) | FailureWithNoRun(fault=fault) as failure:
            if fault in fixed:
                yield "The same fault as before: its fix is broken."
            elif isinstance(failure, FailedRun):
                yield "The same fault, seen again." if fault in seen else "A new fault."
            if isinstance(failure, FailureWithNoRun):
                yield "It has no run, so it multiplies by 1 − severity while it is open."
            seen.add(fault)
            fixed.discard(fault)
        case VerifiedFix(broken=True):
            yield "The fault has come back already, so this fix earns nothing."
        case VerifiedFix(fault=fault):
            yield "The fix is believed in part, and more with each run that bears it out."
            fixed.add(fault)
        case Replacement(share=share):
            yield f"{stated_percent(share)} of the design starts again with no exposure."
        case _ if step.kind == "fix":
            yield "Another report of the same fault is still open, so it earns nothing yet."
