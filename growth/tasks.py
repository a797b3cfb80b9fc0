"""Jobs that keep each campaign's track current. Any of them may run twice, late or not at all."""

from typing import Any

from django.db.models import F
from django.utils import timezone

from growth.events import read_records
from growth.models import Campaign, Track
from growth.models.campaign import METHOD_VERSION
from growth.tracking import compute_track
from praca.celery import app


def stale_campaigns() -> Any:
    current = Track.objects.filter(revision=F("campaign__revision"), method=METHOD_VERSION)
    return Campaign.objects.exclude(pk__in=current.values("campaign"))


@app.task
def refresh(campaign_id: int) -> None:
    if not stale_campaigns().filter(pk=campaign_id).exists():
        return
    started_from, _ = Track.objects.only("revision").get_or_create(campaign_id=campaign_id)
    track = Track.objects.filter(campaign=campaign_id)
    try:
        records = read_records(campaign_id)
        summary, points = compute_track(records)
    except Exception:
        # Unless another job has succeeded meanwhile.
        track.filter(revision=started_from.revision).update(failed=True)
        raise
    revision = records.campaign.revision
    # The condition keeps a slow job from overwriting a newer result.
    track.filter(revision__lte=revision).update(
        revision=revision,
        method=METHOD_VERSION,
        computed_at=timezone.now(),
        summary=summary,
        points=points,
        failed=False,
    )


@app.task
def sweep() -> None:
    """Pick up whatever the broker never got, or lost."""
    for campaign_id in stale_campaigns().values_list("pk", flat=True):
        refresh.delay(campaign_id)
