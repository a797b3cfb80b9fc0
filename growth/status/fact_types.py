"""The shape of the facts. Dates are ISO text. Issued reports store them, so keys are only added.

A key is `NotRequired` if a brief read leaves it out, or a report of an earlier format lacks it.
"""

from typing import Any, NotRequired, TypedDict

from praca.common.types import Json


class CodeFacts(TypedDict):
    code: str
    name: str
    category: str


class VerificationFacts(TypedDict):
    date: str
    fix: bool  # False if the risk was accepted with no fix.


class ReportFacts(TypedDict):
    number: str
    title: str
    state: str
    red_flag: bool
    relevant: bool
    own: bool  # Whether its trends count it; others only bear on the scope.
    item: str
    item_name: str
    unit: str | None
    failure: bool
    fault: bool
    counted: bool  # In some campaign that is in use.
    disposition: str
    found: str
    closed: str | None
    closed_elsewhere: NotRequired[bool]
    code: CodeFacts | None
    cause: str
    root_causes: NotRequired[list[str]]  # The categories of the root causes in its tree, if any.
    test_type: str
    suppliers: list[str]
    lots: list[str]
    recurrence_of: str | None
    occurrence_of: str | None
    unanswered_dissents: int
    verified: VerificationFacts | None
    edition: int  # Rises with each edit of its content.
    stays: NotRequired[list[list[str]]]  # Each state that it entered, with the day.


class WaiverFacts(TypedDict):
    number: str
    problem: str
    title: str
    state: str
    requirement: str
    expires_on: str | None
    units: list[str]
    other_articles: str
    units_held: NotRequired[list[str]]  # Those of its units that are in the scope's vehicle.


class MilestoneFacts(TypedDict):
    id: int
    name: str
    kind: str
    date: str
    goals: dict[str, float]  # By campaign key.
    constraints: list[str]  # The numbers of the open reports that hold it.
    unit: NotRequired[str | None]
    in_unit: NotRequired[Json]  # In a project's facts: how it stands in its unit's own status.


class CampaignFacts(TypedDict):
    key: str
    name: str
    item: str
    parent: str | None
    goal: float
    basis: NotRequired[str]
    inputs_approved: NotRequired[bool]
    joined: NotRequired[list[str]]
    confidence: float
    current: bool
    failed: bool
    description: str
    assumptions: list[Json]


class WaitingChange(TypedDict):
    id: int
    campaign: str
    title: str


class Facts(TypedDict):
    format: int
    kinds: NotRequired[dict[str, list[str]]]  # Of blocker and caution, that it is computed under.
    method: int
    date: str
    time: str
    journal: Json
    title: str
    marking: str
    project: dict[str, str]
    scope: dict[str, str | None]
    reports: list[ReportFacts]
    waivers: list[WaiverFacts]
    milestones: list[MilestoneFacts]
    ended_milestones: list[Any]
    waiting_changes: list[WaitingChange]
    outdated_reports: NotRequired[dict[str, str]]
    uncovered_items: list[str]
    borrowed_campaigns: list[str]
    open_discrepancies: int
    retired_campaigns: NotRequired[list[Json]]
    as_built: NotRequired[Json]  # For a unit with installations: see `Vehicle.facts`.
    campaigns: NotRequired[list[CampaignFacts]]
    campaign_inputs: NotRequired[Json]
    run_lengths: NotRequired[Json]
    previous: NotRequired[Json | None]  # The baseline of the last issued report.
    previous_unreadable: NotRequired[str | None]
    # What each `ReadinessCheck` read, by its name.
    design: NotRequired[Json]
    checks: NotRequired[Json]
