"""The scheduled check for a rise in the reports of a code, an item or a lot."""

import datetime

from django.db import transaction
from django.db.models import Min
from django.utils import timezone

from growth.methods.rises import LOOKBACK
from growth.status.facts import report_facts
from growth.status.models import Rise
from growth.status.scope import Scope
from growth.status.services.milestones import PLANNERS
from growth.status.trends import rising
from praca.common.database import consistent_reads
from praca.common.types import Json
from praca.journal import services as journal
from praca.notices.models import NoticeKind
from praca.notices.posting import News, post_each
from praca.problems.choices import ReportState
from praca.projects.models import Project
from praca.projects.team import Team

# A series that hovers at the threshold is one spell, not a notice every few days.
QUIET_SPELL = datetime.timedelta(days=30)


def watch(project: Project) -> None:
    today, reports = (
        timezone.localdate(),
        project.problems.submitted().exclude(state=ReportState.VOID),
    )
    recent = reports.filter(date_identified__gt=today - datetime.timedelta(days=LOOKBACK))
    with consistent_reads():
        first = reports.aggregate(first=Min("date_identified"))["first"] or today
        facts = list(report_facts(Scope(project), recent).values())
    for found in rising(facts, today.isoformat(), first.isoformat()):
        _flag(project, found, today)


@transaction.atomic
def _flag(project: Project, found: Json, today: datetime.date) -> None:
    journal.lock(project.pk)
    series = {"by": found["by"], "group": found["group"]}
    spell = project.rises.filter(**series, last_flagged__gte=today - QUIET_SPELL)
    if spell.update(last_flagged=today):
        return
    rise = Rise.objects.create(
        project=project, **series, label=found["label"], first_flagged=today, last_flagged=today
    )
    team, headline = Team(project.pk), f"Reports are rising in {project}: {rise}"
    post_each(team, [News(NoticeKind.RISE, team.holding(PLANNERS), rise, headline, found["text"])])
