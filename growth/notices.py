"""Who is told of what happens to a campaign."""

from typing import Any

from django.dispatch import receiver

from growth.models import Basis, Campaign
from growth.services.approval import input_authors
from praca.journal.models import Entry
from praca.journal.signals import entry_written
from praca.notices.models import Kind
from praca.notices.posting import News, post_act, post_each
from praca.projects.models import Project
from praca.projects.roles import ASSURANCE
from praca.projects.team import Team

_FOR_SMA = {
    "campaign.subsystem_joined": "A subsystem has joined {campaign}, which is under way",
    "campaign.retired": "{campaign} was retired",
    "campaign.reinstated": "{campaign} was reinstated",
    "design_change.recorded": "A design change was recorded in {campaign}",
}
_NEED_APPROVAL = ("campaign.created", "campaign.approval_lapsed")


@receiver(entry_written)
def tell_of_campaign(entry: Entry, subject: Any, row: Any, **kwargs: Any) -> None:
    if not isinstance(subject, Campaign):
        return
    team = Team(entry.chain_id)
    if entry.action in _FOR_SMA:
        headline = _FOR_SMA[entry.action].format(campaign=subject)
        text = entry.reason or row.description
        news = News(Kind.OUTCOME, team.holding(ASSURANCE), subject, headline, text)
    elif entry.action in _NEED_APPROVAL and _requires_approval(entry.chain_id):
        people = team.independent_sma(input_authors([subject])[subject.pk])
        headline = f"The inputs of {subject} wait for your approval"
        news = News(Kind.SIGNATURE, people, subject, headline, entry.reason)
    elif entry.action == "campaign.inputs_approved":
        people = input_authors([subject])[subject.pk]
        news = News(Kind.OUTCOME, people, subject, f"S&MA approved the inputs of {subject}")
    else:
        return
    post_act(team, entry.actor, [news])


def _requires_approval(project_id: int) -> bool:
    return Project.objects.filter(pk=project_id, approve_inputs=True).exists()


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
    post_each(team, [News(Kind.OUTCOME, people, campaign, headline, text, once=once)])
