"""Tell webhooks when a campaign's stored figure changes."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import transaction

from growth.models import Campaign, Track
from praca.webhooks.events import announce, link, listeners
from praca.webhooks.models import Event

_FIGURE = ("reliability", "lower_bound", "meets_goal", "verdict", "mission_lower_bound")


@contextmanager
def announcing_change(campaign: Campaign) -> Iterator[None]:
    """Store the track inside this. If its figure differs afterwards, the event commits with it."""
    if not (webhooks := listeners(Event.FIGURE_CHANGED, campaign.project_id)):
        yield
        return
    with transaction.atomic():
        old = _stored_figure(campaign)
        yield
        if (new := _stored_figure(campaign)) != old:
            data = {
                "campaign": campaign.key,
                "url": link(campaign),
                "goal": campaign.goal,
                "basis": campaign.basis,
                "confidence": campaign.confidence,
                "old": old,
                "new": new,
            }
            announce(webhooks, Event.FIGURE_CHANGED, campaign.project_id, data)


def _stored_figure(campaign: Campaign) -> dict[str, Any] | None:
    # Locked, so that of two jobs the second sees what the first stored.
    track = Track.objects.select_for_update().filter(campaign=campaign.pk)
    summary = track.values_list("summary", flat=True).first()
    return {name: summary.get(name) for name in _FIGURE} if summary else None
