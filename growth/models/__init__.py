from growth.models.campaign import Campaign, Placement, TestType, Track
from growth.models.change import ChangeRequest, Decision
from growth.models.run import Outcome, Run

__all__ = [
    "Campaign",
    "ChangeRequest",
    "Decision",
    "Outcome",
    "Placement",
    "Run",
    "TestType",
    "Track",
]
