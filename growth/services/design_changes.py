"""A design change counts at once. Lessening, moving or withdrawing it waits for S&MA."""

from dataclasses import replace
from typing import Any

from growth.ledger.records import Records
from growth.models import Campaign, ChangeRequest, DesignChange
from growth.services.approval import require_in_use
from growth.services.proposals import ask_sma, pending_for
from growth.services.side_effects import would_clear_contradiction, would_earn_goal
from growth.services.staleness import mark_stale
from praca.accounts.models import User
from praca.common.errors import Refused
from praca.common.models import assign
from praca.common.validation import validate
from praca.journal import services as journal
from praca.journal.values import snapshot
from praca.projects.access import writing
from praca.projects.roles import CONTRIBUTORS

MOST_DESIGN_CHANGES = 50


def record_design_change(
    user: User, campaign: Campaign, *, reason: str = "", **values: Any
) -> DesignChange | ChangeRequest:
    with writing(user, campaign.project, CONTRIBUTORS):
        campaign = Campaign.objects.get(pk=campaign.pk)
        require_in_use(campaign)
        if campaign.design_changes.filter(withdrawn=False).count() >= MOST_DESIGN_CHANGES:
            raise Refused(f"A campaign can have {MOST_DESIGN_CHANGES} design changes.")
        row = DesignChange(campaign=campaign, entered=journal.next_sequence(campaign.project_id))
        assign(row, values, DesignChange.FIELDS)
        validate(row, campaign.project_id)
        if lifts := _how_it_lifts_a_verdict(row):
            asked = snapshot(row, DesignChange.FIELDS)
            return ask_sma(user, campaign, row, f"Record: {row}", {}, asked, f"{lifts} {reason}")
        apply_design_change(user, row, values, reason)
        return row


def edit_design_change(
    user: User, row: DesignChange, version: int, *, reason: str = "", **values: Any
) -> ChangeRequest | None:
    """`version` is the campaign's. Gives the request for whatever has to wait."""
    with writing(user, row.campaign.project, CONTRIBUTORS):
        row, proposed = _editable(row, version), DesignChange.objects.get(pk=row.pk)
        _, after = journal.propose(proposed, values, allowed=DesignChange.FIELDS)
        held = [name for name in after if name == "date"]
        if "share" in after and (proposed.share < row.share or _how_it_lifts_a_verdict(proposed)):
            held.append("share")
        now = {name: value for name, value in values.items() if name not in held}
        apply_design_change(user, row, now, reason)
        if not held:
            return None
        asked = {name: after[name] for name in held}
        return ask_sma(user, row.campaign, row, f"Correct: {row}", _terms(row), asked, reason)


def withdraw_design_change(
    user: User, row: DesignChange, version: int, reason: str
) -> ChangeRequest:
    with writing(user, row.campaign.project, CONTRIBUTORS):
        row, asked = _editable(row, version), {"withdrawn": True}
        if pending_for(row).filter(after__has_key="withdrawn").exists():
            raise Refused("Its withdrawal waits for S&MA already.")
        return ask_sma(user, row.campaign, row, f"Withdraw: {row}", _terms(row), asked, reason)


def _editable(row: DesignChange, version: int) -> DesignChange:
    row = DesignChange.objects.get(pk=row.pk)
    row.campaign.check_version(version)
    require_in_use(row.campaign)
    if row.withdrawn:
        raise Refused("This design change is withdrawn. Record a new one in its place.")
    return row


def _terms(row: DesignChange) -> dict[str, Any]:
    """The values stored with a request, so that it applies only to the change as it was."""
    return snapshot(row, ("date", "share", "withdrawn"))


def _how_it_lifts_a_verdict(row: DesignChange) -> str:
    def with_it(records: Records) -> Records:
        others = [each for each in records.design_changes if each.pk != row.pk]
        return replace(records, design_changes=[*others, row])

    if would_clear_contradiction(row.campaign, with_it):
        return "It would clear inputs that the runs contradict."
    if would_earn_goal(row.campaign, with_it):
        return "It would bring a mission bound to its goal."
    return ""


def apply_design_change(user: User, row: DesignChange, values: dict[str, Any], reason: str) -> None:
    campaign = row.campaign
    if row.pk is None:
        assign(row, values, DesignChange.FIELDS)
        row.entered = journal.next_sequence(campaign.project_id)
        journal.create(user, "design_change.recorded", row, subject=campaign, reason=reason)
    else:
        action = f"design_change.{'withdrawn' if values.get('withdrawn') else 'corrected'}"
        journal.update(user, action, row, values, subject=campaign, reason=reason)
    mark_stale([campaign.pk])
