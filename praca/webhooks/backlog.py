"""Each webhook's waiting and failed deliveries, for the administrator's jobs page."""

from collections.abc import Iterator

from django.db.models import Count, Max, Min
from django.template.defaultfilters import pluralize

from praca.accounts.models import User
from praca.common.job_kinds import Job, JobKind, JobState
from praca.webhooks.models import Delivery, DeliveryState, Webhook
from praca.webhooks.services import redeliver_failed


def _undelivered() -> Iterator[Job]:
    deliveries = Delivery.objects.filter(state__in=(DeliveryState.PENDING, DeliveryState.FAILED))
    groups = deliveries.order_by().values_list("webhook", "state")
    found = list(groups.annotate(Count("pk"), Min("queued_at"), Max("pk")))
    newest = Delivery.objects.select_related("webhook__endpoint", "webhook__only_project").in_bulk(
        [group[-1] for group in found]
    )
    for pk, state, count, since, last in found:
        if not (delivery := newest.get(last)):  # Pruned meanwhile.
            continue
        webhook, given_up = delivery.webhook, state == DeliveryState.FAILED
        error = delivery.outcome if given_up else webhook.endpoint.error
        advice = (
            "Given up" if given_up else "Paused" if webhook.paused else error and "Still trying"
        )
        yield Job(
            key=f"{pk}-{state}",
            title=f"Webhook {webhook}: {count} deliver{pluralize(count, 'y,ies')}",
            state=JobState.FAILED if given_up or error else JobState.WAITING,
            since=since,
            cause=f"{advice}. {error}".strip() if advice else "",
            project=webhook.only_project.key if webhook.only_project else "",
            url=f"{webhook.get_absolute_url()}?state={state}",
            can_retry=given_up and not webhook.paused,
        )


def _send_again(user: User, job: Job) -> None:
    redeliver_failed(user, Webhook.objects.get(pk=job.key.partition("-")[0]))


KINDS = [JobKind("webhook", _undelivered, _send_again)]
