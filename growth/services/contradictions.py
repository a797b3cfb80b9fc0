"""A change that lowers the ledger also makes its failures less surprising.

So voiding a pass, or back-dating a design change, could clear contradicted inputs unsigned.
"""

from collections.abc import Callable
from dataclasses import replace

from growth.evaluation import Evaluation
from growth.models import Basis, Campaign, Family, Run
from growth.records import Records, read_records

Alteration = Callable[[Records], Records]


def would_clear_contradiction(campaign: Campaign, alter: Alteration) -> bool:
    """In it or in a system above, were its records so altered."""
    line = Family(campaign.project_id).upwards([campaign.pk])
    if not Campaign.objects.filter(pk__in=line, basis=Basis.JUDGEMENT).exists():
        return False
    failed = Run.objects.filter(campaign__in=line, void=False).exclude(problem=None)
    for pk in set(failed.values_list("campaign", flat=True)):
        records = read_records(pk)
        if _contradicted(records) and not _contradicted(_altered(records, campaign.pk, alter)):
            return True
    return False


def _contradicted(records: Records) -> bool:
    return Evaluation(records).check.contradicted


def _altered(records: Records, pk: int, alter: Alteration) -> Records:
    if records.campaign.pk == pk:
        return alter(records)
    return replace(records, subsystems=[_altered(each, pk, alter) for each in records.subsystems])
