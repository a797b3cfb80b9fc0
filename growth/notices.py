"""Who is told of what happens to a campaign."""

import copy
from collections.abc import Iterator
from typing import Any

from django.db.models import Model
from django.dispatch import receiver

from growth.models import Basis, Campaign, ChangeRequest, Decision
from growth.services.approval import awaiting_approval, input_authors
from growth.services.decisions import why_inapplicable
from praca.journal.models import Entry
from praca.journal.signals import entry_written
from praca.notices.causes.act import Act
from praca.notices.models import NoticeKind
from praca.notices.posting import News, post_act, post_each
from praca.notices.receivers import CAUSES
from praca.notices.requests import finds_open_requests, request_key
from praca.projects.models import Project
from praca.projects.roles import ASSURANCE
from praca.projects.team import People, Team

_FOR_SMA = {
    "campaign.subsystem_joined": "A subsystem has joined {campaign}, which is under way",
    "campaign.retired": "{campaign} was retired",
    "campaign.reinstated": "{campaign} was reinstated",
    "design_change.recorded": "A design change was recorded in {campaign}",
}
_NEED_APPROVAL = ("campaign.created", "campaign.approval_lapsed")


@receiver(entry_written)
def tell_of_campaign(entry: Entry, subject: Model, row: Any, **kwargs: Any) -> None:
    if not isinstance(subject, Campaign):
        return
    team = Team(entry.chain_id)
    if entry.action in _FOR_SMA:
        headline = _FOR_SMA[entry.action].format(campaign=subject)
        text = entry.reason or row.description
        news = News(NoticeKind.OUTCOME, team.holding(ASSURANCE), subject, headline, text)
    elif entry.action in _NEED_APPROVAL and _requires_approval(entry.chain_id):
        people = team.independent_sma(input_authors([subject])[subject.pk])
        headline = f"The inputs of {subject} wait for your approval"
        key = request_key("inputs", subject.pk)
        news = News(NoticeKind.SIGNATURE, people, subject, headline, entry.reason, request=key)
    elif entry.action == "campaign.inputs_approved":
        people = input_authors([subject])[subject.pk]
        news = News(NoticeKind.OUTCOME, people, subject, f"S&MA approved the inputs of {subject}")
    else:
        return
    post_act(team, entry.actor, [news])


def _requires_approval(project_id: int) -> bool:
    return Project.objects.filter(pk=project_id, approve_inputs=True).exists()


@finds_open_requests("inputs", Campaign)
def _inputs_to_approve(team: Team, ids: list[int]) -> Iterator[tuple[str, People]]:
    campaigns = list(awaiting_approval(Campaign.objects.filter(pk__in=ids)))
    authors = input_authors(campaigns)
    for campaign in campaigns:
        yield request_key("inputs", campaign.pk), team.independent_sma(authors[campaign.pk])


@finds_open_requests("change", ChangeRequest)
def _changes_to_sign(team: Team, ids: list[int]) -> Iterator[tuple[str, People]]:
    for change in ChangeRequest.objects.filter(pk__in=ids, decision=Decision.PENDING):
        if not why_inapplicable(change):
            authors = {author.pk for author in change.authors}
            yield request_key("change", change.pk), team.independent_sma(authors)


def tell_of_contradiction(campaign: Campaign, summary: dict[str, Any]) -> None:
    """Once for each failure that comes to be the greatest surprise."""
    contradicted = campaign.key in summary["contradicted_in"]
    if not contradicted or campaign.basis != Basis.JUDGEMENT or campaign.retired:
        return
    team, worst = Team(campaign.project_id), summary["surprising_failures"][0]
    people = team.holding(ASSURANCE) | input_authors([campaign])[campaign.pk]
    headline = f"The runs of {campaign} contradict its inputs"
    text = f"Its goal cannot be met on judgement. The greatest surprise was {worst['problem']}."
    once = f"contradicted {campaign.pk} {worst['run']}"
    post_each(team, [News(NoticeKind.OUTCOME, people, campaign, headline, text, once=once)])


def change_requested(act: Act) -> Iterator[News]:
    change = act.subject
    # Through a copy, so that the caller's request does not keep today's target cached.
    people = act.team.independent_sma({author.pk for author in copy.copy(change).authors})
    headline = f"A change to {change.campaign} waits for your signature"
    key = request_key("change", change.pk)
    yield News(NoticeKind.SIGNATURE, people, change, headline, change.reason, request=key)


def change_decided(act: Act) -> Iterator[News]:
    change = act.subject
    headline = f"Your change to {change.campaign} was {change.decision}"
    yield News(NoticeKind.OUTCOME, [change.requested_by_id], change, headline, act.entry.reason)


CAUSES.update(
    {
        "change.requested": (change_requested,),
        "change.approved": (change_decided,),
        "change.declined": (change_decided,),
    }
)
