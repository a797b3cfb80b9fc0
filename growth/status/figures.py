"""A campaign's part of a status: its stated inputs, and the figures that the engine gave."""

from growth import selectors
from growth.ledger.inputs import judged_inputs
from growth.models import Campaign, Study
from growth.models.campaign import METHOD_VERSION
from growth.status.fact_types import CampaignFacts
from growth.status.scope import Scope
from praca.common.orm.related import with_related
from praca.common.types import Json

_HEADLINE = (
    "reliability",
    "unreliability",
    "lower_bound",
    "judged_on",
    "meets_goal",
    "binomial",
    "if_planned_fixes_verified",
    "with_dropped_failures",
    "mission",
    "mission_lower_bound",
    "verdict",
    "surprise",
    "surprising_failures",
    "mtbf",
    "contradicted",
    "contradicted_in",
    "awaits_approval",
    "unapproved_in",
)
_OF_A_POINT = ("date", "event", "run", "problem", "subsystem", "inputs")


def read_campaigns(
    scope: Scope, *, for_verdict_only: bool = False
) -> tuple[list[CampaignFacts], Json]:
    """Each campaign's facts, systems first; and their last stored figures, by key."""
    campaigns = scope.campaigns.select_related("item", "parent", "track")
    if for_verdict_only:
        campaigns = campaigns.defer("track__points")
    else:
        graded = ("campaign", "test_type", "fault_class", "problem")
        inputs = ("test_types", "fault_classes", *(f"gradings__{link}" for link in graded))
        campaigns = with_related(campaigns, "study", *inputs)
    stated: list[CampaignFacts] = []
    figures, joined = {}, selectors.unapproved_joins(scope.campaigns)
    for campaign in sorted(campaigns, key=lambda each: each.parent_id is not None):
        stored = selectors.figures(campaign)
        points = [] if for_verdict_only else selectors.points(campaign)
        results = {} if for_verdict_only else _current_study(campaign)
        figures[campaign.key] = figures_of(stored, points, results)
        stated.append(
            {
                "key": campaign.key,
                "name": campaign.name,
                "item": campaign.item.key,
                "parent": campaign.parent.key if campaign.parent else None,
                "goal": campaign.goal,
                "basis": campaign.basis,
                "inputs_approved": campaign.inputs_approved,
                "joined": joined.get(campaign.pk, []),
                "confidence": campaign.confidence,
                "current": stored["current"],
                "failed": stored["failed"],
                "description": campaign.description,
                "assumptions": [] if for_verdict_only else _assumptions(campaign),
            }
        )
    return stated, figures


def _current_study(campaign: Campaign) -> Json:
    study = getattr(campaign, "study", None) or Study()
    current = (study.revision, study.method) == (campaign.revision, METHOD_VERSION)
    return study.results if current else {}


def _assumptions(campaign: Campaign) -> list[Json]:
    why = {each.target: each.rationale for each in campaign.gradings.all()[::-1] if each.in_use}
    inputs = judged_inputs(campaign, [*campaign.fault_classes.all()], [*campaign.test_types.all()])
    return [
        {"input": name, "value": value, "rationale": why.get(graded, "")}
        for name, value, graded in inputs
    ]


def figures_of(summary: Json, points: list[Json], study: Json) -> Json:
    """The part of a track and a study that a status uses. Either may be missing."""
    return {
        **{name: summary.get(name) for name in _HEADLINE},
        "faults": summary.get("open_faults", []),
        "outlook": _outlook(study) if study else None,
        "start": _drawn(summary["start"]) if "start" in summary else None,
        "points": [
            {name: point.get(name) for name in _OF_A_POINT} | _drawn(point) for point in points
        ],
    }


def _drawn(figure: Json) -> Json:
    band = figure["percentiles"]
    return {
        "reliability": figure["reliability"],
        "lower_bound": figure["lower_bound"],
        "mission": figure.get("mission"),
        "percentiles": band and {level: band[level] for level in ("5", "95")},
    }


def _outlook(study: Json) -> Json:
    forecast = study["methods"]["forecast"]
    return {
        "tests_needed": study["tests_needed"],
        "forecast": forecast["answer"]
        and {**forecast["answer"]["next"], "flights_only": forecast["flights_only"]},
        "leans_on": next((each["input"] for each in study["sensitivity"]), None),
        "disagreement": study["estimates"]["warning"],
    }
