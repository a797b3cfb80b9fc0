"""Jobs that keep each campaign's figures current. Any of them may run twice, late or not at all."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db.models import F, QuerySet
from django.utils import timezone

from growth.ledger.evaluation import Evaluation
from growth.ledger.events import read_records
from growth.ledger.tracking import compute_track
from growth.models import Campaign, Study, Track
from growth.models.campaign import METHOD_VERSION
from growth.notices import tell_of_contradiction
from growth.studies import compute_studies
from growth.webhooks import announcing_change
from praca.celery import app


def _behind(model: Any) -> QuerySet[Campaign]:
    current = model.objects.filter(revision=F("campaign__revision"), method=METHOD_VERSION)
    return Campaign.objects.exclude(pk__in=current.values("campaign"))


def stale_campaigns() -> QuerySet[Campaign]:
    return _behind(Track) | _behind(Study)


@app.task
def refresh(campaign_id: int) -> None:
    found = None
    if _behind(Track).filter(pk=campaign_id).exists():
        with _noting_failure(Track, campaign_id):
            found = Evaluation(read_records(campaign_id), banded=True)
            summary, points = compute_track(found)
        with announcing_change(found.campaign):
            _store(Track, found.campaign, summary=summary, points=points)
        tell_of_contradiction(found.campaign, summary)
    # If the records have moved on again, the next job should reach the figure first.
    unmoved = {"revision": found.campaign.revision} if found else {}
    if _behind(Study).filter(pk=campaign_id, **unmoved).exists():
        with _noting_failure(Study, campaign_id):
            found = found or Evaluation(read_records(campaign_id))
            results = compute_studies(found)
        _store(Study, found.campaign, results=results)


@contextmanager
def _noting_failure(model: type[Track | Study], campaign_id: int) -> Iterator[None]:
    started_from, _ = model.objects.only("revision").get_or_create(campaign_id=campaign_id)
    try:
        yield
    except Exception:
        # Unless another job has succeeded meanwhile.
        unchanged = model.objects.filter(campaign=campaign_id, revision=started_from.revision)
        unchanged.update(failed=True)
        raise


def _store(model: type[Track | Study], campaign: Campaign, **values: Any) -> None:
    revision = campaign.revision
    # The condition keeps a slow job from overwriting a newer result.
    model.objects.filter(campaign=campaign.pk, revision__lte=revision).update(
        revision=revision, method=METHOD_VERSION, computed_at=timezone.now(), failed=False, **values
    )


@app.task
def sweep() -> None:
    """Pick up whatever the broker never got, or lost."""
    for campaign_id in stale_campaigns().values_list("pk", flat=True):
        refresh.delay(campaign_id)
