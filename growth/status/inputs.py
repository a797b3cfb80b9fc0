"""What a status notes of each campaign's inputs and hours, so that a later one can compare them."""

import json
from collections.abc import Iterable
from functools import lru_cache

from django.db.models import Q

from growth.ledger.inputs import inputs_of, stated_inputs
from growth.models import Family, Outcome, Run
from growth.status.models import IssuedReport
from growth.status.scope import Scope
from growth.status.stored_records import thaw
from praca.common.orm.related import with_related
from praca.common.types import Json


def read_inputs(scope: Scope) -> Json:
    """The inputs of the scope's campaigns and of their subsystems, in the scope or not."""
    shown, family = set(scope.campaigns.values_list("pk", flat=True)), Family(scope.project.pk)
    ids = shown | {pk for pk in family.parents if family.upwards([pk]) & shown}
    campaigns = scope.project.campaigns.filter(pk__in=ids).select_related("item", "parent")
    runs = Run.objects.filter(~Q(hours=None, cycles=None), campaign__in=shown, void=False)
    lengths = runs.exclude(outcome=Outcome.NO_TEST).order_by()
    return {
        "campaign_inputs": {
            each.key: {"parent": each.parent and each.parent.key, "stated": inputs_of(each)}
            for each in with_related(campaigns, "test_types", "fault_classes")
        },
        "run_lengths": _by_number(lengths.values_list("number", "hours", "cycles")),
    }


def _by_number(runs: Iterable[tuple[int, float | None, int | None]]) -> Json:
    return {str(number): lengths for number, *lengths in runs if lengths != [None, None]}


def read_baseline(report: IssuedReport) -> Json:
    """For a report of format 1, the inputs and hours are taken from its frozen records."""
    baseline: Json = json.loads(report.read("baseline.json"))
    if "campaign_inputs" in baseline:
        return baseline
    return baseline | _from_frozen_records(report, report.inputs_sha256)


@lru_cache(maxsize=8)
def _from_frozen_records(report: IssuedReport, checksum: str) -> Json:
    frozen = json.loads(report.read("inputs.json"))["records"]
    inputs, runs = {}, []
    for key in frozen:
        records = thaw(frozen, key)
        campaign = records.campaign
        inputs[key] = {
            "parent": campaign.parent and campaign.parent.key,
            "stated": stated_inputs(campaign, records.classes, records.test_types),
        }
        runs += [(run.number, run.hours, run.cycles) for run in records.runs]
    return {"campaign_inputs": inputs, "run_lengths": _by_number(runs)}
