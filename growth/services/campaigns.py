"""Setting up a campaign. Once it has evidence, its judged inputs change only when S&MA signs."""

from typing import Any

from django.core.exceptions import ValidationError

from growth.models import Campaign, ChangeRequest, TestType
from growth.services.placing import place_all
from growth.services.proposals import ask_sma
from growth.services.staleness import mark_stale
from praca.accounts.models import User
from praca.common.models import assign
from praca.common.validation import validate
from praca.journal import services as journal
from praca.journal.values import snapshot
from praca.projects.access import writing
from praca.projects.models import Project
from praca.projects.roles import CONTRIBUTORS

TEST_TYPE_FIELDS = ("name", *TestType.INPUTS)


def create_campaign(
    user: User,
    project: Project,
    *,
    key: str,
    effectiveness: Any,
    test_type: str = "Test",
    repeat_coverage: float = 1.0,
    **values: Any,
) -> Campaign:
    """The last three named arguments describe its default test type."""
    with writing(user, project, CONTRIBUTORS):
        campaign = Campaign(project=project, key=key)
        values["item"] = values.get("item") or project.root_item
        assign(campaign, values, Campaign.LABELS + Campaign.INPUTS)
        journal.create(user, "campaign.created", campaign)
        first = {"name": test_type, "effectiveness": effectiveness}
        try:
            apply_test_type(
                user, TestType(campaign=campaign), first | {"repeat_coverage": repeat_coverage}, ""
            )
        except ValidationError as error:
            named = {"test_type" if f == "name" else f: m for f, m in error.message_dict.items()}
            raise ValidationError(named) from error
        place_all(user, project)
        return Campaign.objects.get(pk=campaign.pk)


def edit_campaign(
    user: User, campaign: Campaign, version: int, *, reason: str = "", **values: Any
) -> ChangeRequest | None:
    """Gives the request for whatever has to wait for S&MA; the rest is saved."""
    with writing(user, campaign.project, CONTRIBUTORS):
        campaign = _current(campaign, version)
        started = campaign.runs.exists() or campaign.placements.exists()
        proposed = Campaign.objects.get(pk=campaign.pk)
        change = _hold_back(user, campaign, proposed, values, Campaign.LABELS, started, reason)
        apply_campaign(user, campaign, values, reason)
        return change


def add_test_type(
    user: User, campaign: Campaign, *, reason: str = "", **values: Any
) -> TestType | ChangeRequest:
    """A new type would be a way to give runs more credit, so after the first run it waits too."""
    with writing(user, campaign.project, CONTRIBUTORS):
        campaign = Campaign.objects.get(pk=campaign.pk)
        test_type = TestType(campaign=campaign)
        assign(test_type, values, TEST_TYPE_FIELDS)
        validate(test_type, campaign.project_id)
        if campaign.runs.exists():
            after = snapshot(test_type, TEST_TYPE_FIELDS)
            return ask_sma(
                user, campaign, test_type, f"Add test type {test_type}", {}, after, reason
            )
        apply_test_type(user, test_type, values, reason)
        return test_type


def edit_test_type(
    user: User, test_type: TestType, version: int, *, reason: str = "", **values: Any
) -> ChangeRequest | None:
    """`version` is the campaign's."""
    with writing(user, test_type.campaign.project, CONTRIBUTORS):
        campaign = _current(test_type.campaign, version)
        proposed = campaign.test_types.get(pk=test_type.pk)
        started = campaign.runs.exists()
        change = _hold_back(user, campaign, proposed, values, ("name",), started, reason)
        apply_test_type(user, campaign.test_types.get(pk=test_type.pk), values, reason)
        return change


def _current(campaign: Campaign, version: int) -> Campaign:
    current: Campaign = Campaign.objects.get(pk=campaign.pk)
    current.check_version(version)
    return current


def _hold_back(
    user: User,
    campaign: Campaign,
    proposed: Campaign | TestType,
    values: dict[str, Any],
    labels: tuple[str, ...],
    started: bool,
    reason: str,
) -> ChangeRequest | None:
    """Move the changed inputs out of `values` into a request, if the campaign has started."""
    before, after = journal.propose(proposed, values, allowed=labels + proposed.INPUTS)
    held = [name for name in after if started and name in proposed.INPUTS]
    if not held:
        return None
    for name in held:
        del values[name]
    before, after = ({name: side[name] for name in held} for side in (before, after))
    title = f"Change the inputs of {proposed}"
    return ask_sma(user, campaign, proposed, title, before, after, reason)


def apply_campaign(user: User, campaign: Campaign, values: dict[str, Any], reason: str) -> None:
    changed = journal.update(user, "campaign.edited", campaign, values, reason=reason)
    if "item" in changed:
        place_all(user, campaign.project)
    if changed:
        mark_stale([campaign.pk])


def apply_test_type(user: User, test_type: TestType, values: dict[str, Any], reason: str) -> None:
    campaign = test_type.campaign
    if test_type.pk is None:
        assign(test_type, values, TEST_TYPE_FIELDS)
        journal.create(user, "test_type.added", test_type, subject=campaign, reason=reason)
    else:
        journal.update(user, "test_type.edited", test_type, values, subject=campaign, reason=reason)
    mark_stale([campaign.pk])
