import json
from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from praca.accounts.services import require_site_admin
from praca.common.errors import Refused
from praca.journal.models import Entry
from praca.projects.decorators import ProjectRequest
from praca.web.forms import PageForm
from praca.web.pages import Done, form_page, paged
from praca.webhooks import services
from praca.webhooks.forms import WebhookForm
from praca.webhooks.models import Delivery, DeliveryState, Webhook

# The session only notes that the secret may be shown, so that no message or receipt holds it.
_UNSEEN_SECRET = "unseen_secret_of_webhook_{}"
_QUEUED = "Reload this page to see the outcome."


def _find(request: ProjectRequest, pk: int) -> Webhook:
    require_site_admin(request.user)
    return get_object_or_404(Webhook.objects.with_related(), pk=pk)


def webhooks(request: ProjectRequest) -> HttpResponse:
    require_site_admin(request.user)
    return render(request, "webhooks/list.html", {"webhooks": Webhook.objects.with_related()})


@never_cache
def webhook_page(request: ProjectRequest, pk: int) -> HttpResponse:
    webhook, asked = _find(request, pk), request.GET.get("state")
    state = asked if asked in DeliveryState.values else ""
    deliveries = webhook.deliveries.all()
    page = paged(request, deliveries.filter(state=state) if state else deliveries)
    unseen = request.session.pop(_UNSEEN_SECRET.format(pk), False)
    context = {
        "webhook": webhook,
        "secret": webhook.endpoint.secret if unseen else "",
        "page": page,
        "state": state,
        "states": [("", "All"), *DeliveryState.choices],
        "entries": Entry.objects.about(webhook),
    }
    return render(request, "webhooks/webhook.html", context)


def delivery_page(request: ProjectRequest, pk: int) -> HttpResponse:
    require_site_admin(request.user)
    delivery = get_object_or_404(Delivery, pk=pk)
    payload = json.dumps(delivery.payload, indent=2, ensure_ascii=False)
    return render(request, "webhooks/delivery.html", {"delivery": delivery, "payload": payload})


def new_webhook(request: ProjectRequest) -> HttpResponse:
    require_site_admin(request.user)

    def save(**values: Any) -> Done:
        webhook = services.add_webhook(request.user, **values)
        request.session[_UNSEEN_SECRET.format(webhook.pk)] = True
        return Done(webhook.get_absolute_url(), f"Added {webhook}.")

    back = reverse("webhooks")
    return form_page(request, WebhookForm, save, title="New webhook", button="Add", back=back)


def edit_webhook(request: ProjectRequest, pk: int) -> HttpResponse:
    webhook = _find(request, pk)
    back = webhook.get_absolute_url()

    def save(**values: Any) -> Done:
        return Done(back, f"Saved {services.edit_webhook(request.user, webhook, **values)}.")

    return form_page(
        request,
        WebhookForm,
        save,
        record=webhook,
        form_options={"instance": webhook},
        title="Edit the webhook",
        about=webhook,
        intro="Deliveries that are waiting go to the new address, whatever their project or event.",
        back=back,
    )


def rotate_secret(request: ProjectRequest, pk: int) -> HttpResponse:
    webhook = _find(request, pk)
    back = webhook.get_absolute_url()

    def save() -> Done:
        services.rotate_secret(request.user, webhook)
        request.session[_UNSEEN_SECRET.format(pk)] = True
        return Done(back, "Rotated the secret.")

    return form_page(
        request,
        PageForm,
        save,
        title="Rotate the secret",
        about=webhook,
        intro="The new secret is shown once. For a day, deliveries are signed with the present "
        "one too, which gives you time to change the receiver.",
        button="Rotate",
        back=back,
    )


@require_POST
def set_paused(request: ProjectRequest, pk: int, paused: bool) -> HttpResponse:
    webhook = _find(request, pk)
    said = "Paused." if paused else "Resumed."
    return _run_action(request, webhook, said, services.set_paused, webhook, paused)


@require_POST
def send_test(request: ProjectRequest, pk: int) -> HttpResponse:
    webhook = _find(request, pk)
    return _run_action(
        request, webhook, f"A test is on its way. {_QUEUED}", services.send_test, webhook
    )


@require_POST
def redeliver_failed(request: ProjectRequest, pk: int) -> HttpResponse:
    webhook, said = _find(request, pk), f"All that had failed are on their way. {_QUEUED}"
    return _run_action(request, webhook, said, services.redeliver_failed, webhook)


@require_POST
def redeliver(request: ProjectRequest, pk: int) -> HttpResponse:
    require_site_admin(request.user)
    delivery = get_object_or_404(Delivery, pk=pk)
    said = f"{delivery} is on its way. {_QUEUED}"
    return _run_action(request, delivery.webhook, said, services.redeliver, delivery)


def _run_action(
    request: ProjectRequest,
    webhook: Webhook,
    said: str,
    service: Callable[..., Any],
    *arguments: Any,
) -> HttpResponse:
    try:
        service(request.user, *arguments)
    except Refused as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, said)
    return redirect(webhook)
