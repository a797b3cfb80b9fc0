from collections.abc import Iterable

from django.db.models import F

from growth.models import Campaign
from praca.common.jobs import enqueue_after_commit


def mark_stale(campaign_ids: Iterable[int]) -> None:
    """Record, in the writer's transaction, that these campaigns need a replay."""
    for campaign_id in set(campaign_ids):
        Campaign.objects.filter(pk=campaign_id).update(revision=F("revision") + 1)
        enqueue_after_commit("growth.tasks.refresh", campaign_id)
