"""A new campaign's prior, taken from an earlier campaign or from a heritage count."""

from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.utils import timezone

from growth.calculators.heritage import MOST_MISSIONS
from growth.methods import heritage
from growth.methods.percent import percent, stated_percent
from growth.models import Campaign, Graded, Grading
from growth.services.campaigns import create_campaign
from praca.accounts.models import User
from praca.common.wording import several
from praca.estimates import Estimate
from praca.journal import services as journal
from praca.projects.access import writing
from praca.projects.models import Project
from praca.projects.roles import CONTRIBUTORS

SOURCE_FIELDS = ("earlier_campaign", "heritage_missions", "heritage_failures", "new_share")


class TakenPrior(NamedTuple):
    prior: Estimate
    rationale: str


def take_prior(
    prior: Estimate | None = None,
    earlier_campaign: Campaign | None = None,
    heritage_missions: int | None = None,
    heritage_failures: int | None = None,
    new_share: float | None = None,
) -> TakenPrior | None:
    """None if no source is given. `prior` is what was typed, if anything."""
    counted = heritage_missions is not None or heritage_failures is not None
    if earlier_campaign and counted:
        raise ValidationError({"earlier_campaign": "Give a campaign or a count, not both."})
    if not (earlier_campaign or counted):
        if new_share is not None:
            raise ValidationError({"new_share": "Give an earlier campaign or a count with it."})
        return None
    if new_share is None or not 0 <= new_share <= 1:
        raise ValidationError({"new_share": "Say how much is new: from 0, if nothing is, to 1."})
    if prior is not None:
        message = "Leave this blank to take it from experience, or clear that source."
        raise ValidationError({"prior": message})
    earlier, source = (
        _of_campaign(earlier_campaign)
        if earlier_campaign
        else _of_count(heritage_missions, heritage_failures)
    )
    rationale = f"Taken from {source}, with {stated_percent(new_share)} of the design new."
    return TakenPrior(heritage.carried_over(earlier, new_share), rationale)


def _of_count(missions: int | None, failures: int | None) -> tuple[Estimate, str]:
    if missions is None or not 1 <= missions <= MOST_MISSIONS:
        raise ValidationError({"heritage_missions": f"Enter from 1 to {MOST_MISSIONS:,} missions."})
    if failures is None or not 0 <= failures < missions:
        raise ValidationError(
            {"heritage_failures": "Enter 0 or more, and fewer than the missions."}
        )
    source = f"a heritage of {several(failures, 'failure')} in {several(missions, 'mission')}"
    return heritage.from_count(missions, failures), source


def _of_campaign(campaign: Campaign) -> tuple[Estimate, str]:
    """The lesser of its record and its ledger, so that an old judgement cannot pass for data."""
    campaign = Campaign.objects.select_related("track").defer("track__points").get(pk=campaign.pk)
    if not campaign.is_current:
        raise ValidationError(
            {"earlier_campaign": "Its reliability is being updated. Try again soon."}
        )
    figures = campaign.track.summary
    mission, band = figures["mission"], figures["lower_bound"]
    high = min(mission["reliability"], figures["reliability"])
    low = min(mission["lower_bound"], high, 1 if band is None else band)
    if low < 0.01:
        message = f"{campaign} supports no prior: it has too few runs, or a severe open fault."
        raise ValidationError({"earlier_campaign": message})
    source = (
        f"{campaign.project} {campaign}, which supported {percent(low)} to {percent(high)} on "
        f"{timezone.localdate()}"
    )
    return Estimate(low, high), source


def set_up_campaign(user: User, project: Project, **values: Any) -> Campaign:
    """As `create_campaign`, but the `SOURCE_FIELDS` may stand in place of `prior`."""
    with writing(user, project, CONTRIBUTORS):
        taken = take_prior(values.get("prior"), *(values.pop(n, None) for n in SOURCE_FIELDS))
        if taken is None and values.get("prior") is None:
            raise ValidationError({"prior": "This field is required."})
        if taken is None:
            return create_campaign(user, project, **values)
        values["prior"] = taken.prior
        campaign = create_campaign(user, project, **values)
        grading = Grading(
            project=project,
            subject=Graded.PRIOR,
            campaign=campaign,
            grades=[],
            result=taken.prior,
            rationale=taken.rationale,
            graded_by=user,
            date=timezone.localdate(),
        )
        journal.create(user, "input.graded", grading, subject=campaign, reason=taken.rationale)
        return campaign
