"""Whether a campaign meets a goal. Every page, file and route takes its verdict from here."""

from collections.abc import Mapping
from typing import Any

from growth.methods.percent import meets

# A track's summary, or any mapping with its `basis`, `reliability`, `lower_bound`,
# `mission_lower_bound`, `contradicted`, `awaits_approval` and `retired`. A report issued before
# there were bases holds only the second and third.
Figures = Mapping[str, Any]

RECORD, JUDGEMENT = "record", "judgement"

MET, MET_ON_JUDGEMENT, SHORT = "met", "met_on_judgement", "short"
CONTRADICTED, UNAPPROVED, RETIRED = "contradicted", "unapproved", "retired"
# The words for each, and its colour.
VERDICTS = {
    MET: ("Goal met", "good"),
    MET_ON_JUDGEMENT: ("Met on judgement", "caution"),
    SHORT: ("Short of goal", "bad"),
    CONTRADICTED: ("Inputs contradicted", "bad"),
    UNAPPROVED: ("Awaits approval", "bad"),
    RETIRED: ("Retired", "neutral"),
}


def judged_on(figures: Figures) -> str:
    """The name of the figure that is held against a goal."""
    if figures.get("basis") == RECORD:
        return "mission_lower_bound"
    return "reliability" if figures["lower_bound"] is None else "lower_bound"


def obstacles(figures: Figures, goal: float) -> list[str]:
    """Every verdict that stands in the way of the goal, the weightiest first."""
    applies = {
        RETIRED: figures.get("retired"),
        UNAPPROVED: figures.get("awaits_approval"),
        CONTRADICTED: figures.get("contradicted") and figures.get("basis") != RECORD,
        SHORT: not meets(figures[judged_on(figures)], goal),
    }
    return [verdict for verdict, stands in applies.items() if stands]


def judge(figures: Figures, goal: float) -> dict[str, Any]:
    found = obstacles(figures, goal)
    on_record = meets(figures.get("mission_lower_bound") or 0.0, goal)
    return {
        "verdict": found[0] if found else MET if on_record else MET_ON_JUDGEMENT,
        "meets_goal": not found,
        "judged_on": judged_on(figures),
    }
