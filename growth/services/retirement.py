"""Retiring a campaign takes it out of the status and of any roll-up. Its failures go elsewhere."""

from growth.models import Campaign, ChangeRequest
from growth.services.approval import STEP, require_in_use
from growth.services.campaigns import apply_campaign, has_evidence
from growth.services.placing import place_all
from growth.services.proposals import ask_sma, pending_for
from growth.services.staleness import mark_stale
from praca.accounts.models import User
from praca.common.errors import Refused
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.journal.models import Signature
from praca.projects.access import writing
from praca.projects.roles import CONTRIBUTORS


def needs_signature(campaign: Campaign) -> bool:
    # An approval that has lapsed counts too, since one edit can end it.
    return Signature.objects.on(campaign).filter(step=STEP).exists() or has_evidence(campaign)


def retire_campaign(
    user: User, campaign: Campaign, version: int, reason: str
) -> ChangeRequest | None:
    """Gives the request in which it waits, if it has evidence or S&MA ever approved it."""
    with writing(user, campaign.project, CONTRIBUTORS):
        campaign, reason = Campaign.objects.get(pk=campaign.pk), required_text("reason", reason)
        campaign.check_version(version)
        require_in_use(campaign)
        if not needs_signature(campaign):
            apply_campaign(user, campaign, {"retired": True}, reason)
            return None
        if pending_for(campaign).filter(after__has_key="retired").exists():
            raise Refused("Its retirement waits for S&MA already.")
        before, after = {"retired": False}, {"retired": True}
        return ask_sma(user, campaign, campaign, f"Retire {campaign}", before, after, reason)


def reinstate_campaign(user: User, campaign: Campaign, version: int, reason: str) -> Campaign:
    with writing(user, campaign.project, CONTRIBUTORS):
        campaign, reason = Campaign.objects.get(pk=campaign.pk), required_text("reason", reason)
        campaign.check_version(version)
        if not campaign.retired:
            raise Refused(f"{campaign} is not retired.")
        journal.update(user, "campaign.reinstated", campaign, {"retired": False}, reason=reason)
        place_all(user, campaign.project)
        mark_stale([campaign.pk])
        return campaign
