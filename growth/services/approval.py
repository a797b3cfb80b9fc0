"""S&MA's approval of a campaign's inputs, and the project's rule that asks for it."""

import json
from collections import defaultdict
from collections.abc import Collection

from django.db.models import Exists, OuterRef, QuerySet

from growth.ledger.inputs import inputs_of
from growth.models import Campaign, ChangeRequest, Decision, FaultClass, TestType
from growth.services.staleness import mark_stale
from praca.accounts.models import User
from praca.common.errors import Forbidden, Refused
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.journal import signing
from praca.journal.models import Entry
from praca.projects.access import require_role, writing
from praca.projects.models import Project
from praca.projects.roles import ASSURANCE, Role, Roles
from praca.projects.services import APPROVAL_WAIVED
from praca.projects.slots import require_absent_could_sign, sign_as

STEP = "campaign_approval"
MEANING = "I approve these inputs as a fair basis for judging this campaign’s goal."
WAIVER_MEANING = (
    "I agree that goals in this project may be met on inputs that S&MA has not approved."
)

_INPUTS = {model._meta.label_lower: model.INPUTS for model in (Campaign, TestType, FaultClass)}
_TARGETS = ("campaign", "test_type", "fault_class")


def input_authors(campaigns: Collection[Campaign]) -> dict[int, set[int]]:
    """By campaign, the ids of those who set an input or asked for one. A signer did neither."""
    signed = Entry.objects.filter(
        chain=OuterRef("chain"), sequence=OuterRef("sequence") - 1, action="change.approved"
    )
    entries = Entry.objects.filter(
        ~Exists(signed),
        subject_type=Campaign._meta.label_lower,
        subject_id__in=[campaign.pk for campaign in campaigns],
        row_type__in=_INPUTS,
    )
    authors = defaultdict(set)
    for pk, actor, row_type, after in entries.values_list(
        "subject_id", "actor", "row_type", "after_json"
    ):
        if actor and json.loads(after).keys() & _INPUTS[row_type]:
            authors[pk].add(actor)
    asked = ChangeRequest.objects.filter(
        campaign__in=campaigns, target__in=_TARGETS, decision=Decision.APPROVED
    )
    for pk, person in asked.values_list("campaign", "requested_by"):
        authors[pk].add(person)
    return authors


def _authors_of(campaigns: Collection[Campaign]) -> list[User]:
    ids = set().union(*input_authors(campaigns).values())
    return list(User.objects.filter(pk__in=ids))


def require_may_approve(user: User, roles: Roles, campaign: Campaign) -> None:
    require_role(roles, ASSURANCE)
    if user.pk in (authors := input_authors([campaign])[campaign.pk]):
        raise Forbidden("You set some of these inputs, so someone else must approve them.")
    require_absent_could_sign(roles, authors)
    require_in_use(campaign)
    if campaign.inputs_approved:
        raise Refused("These inputs have been approved already.")


def require_in_use(campaign: Campaign) -> None:
    if campaign.retired:
        raise Refused(f"{campaign} is retired. Reinstate it first, or use another campaign.")


def approve_inputs(user: User, campaign: Campaign, version: int, proof: signing.Proof) -> Campaign:
    with writing(user, campaign.project) as roles:
        campaign = Campaign.objects.get(pk=campaign.pk)
        require_may_approve(user, roles, campaign)
        campaign.check_version(version)
        lines = (f"{name}: {value}" for name, value in inputs_of(campaign).items())
        content = {"approved_inputs": "\n".join(lines)}
        sign_as(
            user,
            proof,
            campaign,
            step=STEP,
            role=Role.SMA,
            authors=_authors_of([campaign]),
            meaning=MEANING,
            content=content,
        )
        journal.update(user, "campaign.inputs_approved", campaign, content)
        mark_stale([campaign.pk])
        return campaign


def lapse_approval(user: User, campaign_id: int, reason: str) -> None:
    """Withdraws the approval after an unsigned change of inputs.

    Callers hold the project's lock.
    """
    campaign = Campaign.objects.get(pk=campaign_id)
    if campaign.inputs_approved:
        signing.supersede(user, campaign, [STEP], reason)
        values = {"approved_inputs": ""}
        journal.update(user, "campaign.approval_lapsed", campaign, values, reason=reason)
        mark_stale([campaign.pk])


def awaiting_approval(campaigns: QuerySet[Campaign]) -> QuerySet[Campaign]:
    """The campaigns in use whose project requires an approval of inputs that they lack."""
    return campaigns.filter(project__approve_inputs=True, approved_inputs="", retired=False)


def unapproved(project: Project) -> list[Campaign]:
    return list(project.campaigns.filter(approved_inputs="", retired=False))


def require_may_waive(user: User, roles: Roles, project: Project) -> None:
    require_role(roles, ASSURANCE)
    if not project.approve_inputs:
        raise Refused("This project does not ask for the approval of inputs.")
    if user in (authors := _authors_of(unapproved(project))):
        raise Forbidden("Inputs that you set wait for approval, so someone else must sign this.")
    require_absent_could_sign(roles, {author.pk for author in authors})


def waive_approval(
    user: User, project: Project, version: int, proof: signing.Proof, reason: str
) -> Project:
    """Turn the project's rule off."""
    with writing(user, project) as roles:
        project = Project.objects.get(pk=project.pk)
        require_may_waive(user, roles, project)
        project.check_version(version)
        values, reason = {"approve_inputs": False}, required_text("reason", reason)
        sign_as(
            user,
            proof,
            project,
            step=APPROVAL_WAIVED,
            role=Role.SMA,
            authors=_authors_of(unapproved(project)),
            meaning=WAIVER_MEANING,
            content=values | {"reason": reason},
        )
        journal.update(user, "project.approval_of_inputs_waived", project, values, reason=reason)
        return project
