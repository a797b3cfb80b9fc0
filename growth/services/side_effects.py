"""Writes that need no signature, and could still improve a verdict as a side effect.

A change that lowers the ledger also makes its failures less surprising, so it can clear
contradicted inputs. A design change after a failure can raise the mission bound a little.
"""

import datetime
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from django.db.models import QuerySet

from growth.ledger.evaluation import Evaluation
from growth.ledger.records import Records, read_records
from growth.methods.percent import meets
from growth.models import Basis, Campaign, Family, Run
from praca.common.errors import Refused
from praca.projects.roles import ASSURANCE, Roles

Alteration = Callable[[Records], Records]


def would_clear_contradiction(campaign: Campaign, alter: Alteration) -> bool:
    """Whether `alter` would clear contradicted inputs, in this campaign or a system above."""
    line = _with_systems_above(campaign)
    if not _any_on_judgement(line):
        return False
    for pk in set(_failed_runs(line).values_list("campaign", flat=True)):
        records = read_records(pk)
        if _contradicted(records) and not _contradicted(_altered(records, campaign.pk, alter)):
            return True
    return False


def would_earn_goal(campaign: Campaign, alter: Alteration) -> bool:
    """Whether its mission bound, or that of a system above, would then reach its goal."""
    for pk in _with_systems_above(campaign):
        records = read_records(pk)
        if _met_on_record(_altered(records, campaign.pk, alter)) and not _met_on_record(records):
            return True
    return False


@contextmanager
def adding_passes(roles: Roles, campaign: Campaign, dates: list[datetime.date]) -> Iterator[None]:
    """Only passes dated before a failure can clear the contradiction of approved inputs."""
    approved = Campaign.objects.filter(pk=campaign.pk).exclude(approved_inputs="")
    guarded = (
        dates
        and not roles & ASSURANCE
        and _failed_runs(approved).filter(date__gt=min(dates)).exists()
        and _any_on_judgement(_with_systems_above(campaign))
        and _contradicted(read_records(campaign.pk))
    )
    yield
    if guarded and not _contradicted(read_records(campaign.pk)):
        raise Refused(
            "Passes dated before its failures would clear inputs that the runs contradict. "
            "Ask S&MA to log them."
        )


def _with_systems_above(campaign: Campaign) -> set[int]:
    return Family(campaign.project_id).upwards([campaign.pk])


def _any_on_judgement(campaigns: Iterable[int]) -> bool:
    return bool(Campaign.objects.filter(pk__in=campaigns, basis=Basis.JUDGEMENT).exists())


def _failed_runs(campaigns: Iterable[Campaign | int]) -> QuerySet[Run]:
    return Run.objects.filter(campaign__in=campaigns, void=False).exclude(problem=None)


def _contradicted(records: Records) -> bool:
    return Evaluation(records).check.contradicted


def _met_on_record(records: Records) -> bool:
    found = Evaluation(records)
    return meets(found.mission_figure(found.missions).lower_bound, records.campaign.goal)


def _altered(records: Records, pk: int, alter: Alteration) -> Records:
    if records.campaign.pk == pk:
        return alter(records)
    return replace(records, subsystems=[_altered(each, pk, alter) for each in records.subsystems])
