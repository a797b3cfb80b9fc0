from collections.abc import Iterable

from django.db.models import F, QuerySet

from growth.models import Campaign
from praca.common.jobs import enqueue_after_commit
from praca.common.orm.prepared import prepared


def mark_stale(campaign_ids: Iterable[int]) -> None:
    """Record, in the writer's transaction, that these and all they roll up into need a replay."""
    level, marked = set(campaign_ids), set()
    while level:
        campaigns = Campaign.objects.filter(pk__in=level)
        campaigns.update(revision=F("revision") + 1)
        for campaign_id in sorted(level):
            enqueue_after_commit("growth.tasks.refresh", campaign_id)
        marked |= level
        parents = _parent(*level) if len(level) == 1 else campaigns.values_list("parent", flat=True)
        level = set(parents) - marked - {None}


@prepared
def _parent(pk: int) -> QuerySet[Campaign, int | None]:
    return Campaign.objects.filter(pk=pk).values_list("parent", flat=True)
