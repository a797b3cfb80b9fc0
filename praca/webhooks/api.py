from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from praca.accounts.services import require_site_admin
from praca.projects.viewsets import InProjectReadViewSet, InProjectRecordViewSet
from praca.web.api.viewsets import DIGITS
from praca.webhooks import serializers, services
from praca.webhooks.models import Delivery, Webhook


class SiteAdminViewSet(InProjectReadViewSet):
    lookup_value_regex = DIGITS

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        require_site_admin(self.user)


class WebhookViewSet(SiteAdminViewSet, InProjectRecordViewSet):
    """Webhooks. For site administrators."""

    serializer_class = serializers.WebhookSerializer
    queryset = Webhook.objects.with_related()
    secret = ""

    @extend_schema(responses={201: serializers.WebhookWithSecretSerializer})
    def create(self, request: Request) -> Response:
        webhook = services.add_webhook(self.user, **self.values())
        self.secret = webhook.endpoint.secret
        return self.show(webhook, 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        hook = self.get_object()
        return self.show(services.edit_webhook(self.user, hook, self.seen, **self.values(hook)))

    @extend_schema(request=None, responses=serializers.WebhookWithSecretSerializer)
    @action(["POST"], detail=True, url_path="rotate-secret")
    def rotate_secret(self, request: Request, **kwargs: Any) -> Response:
        """Make a new secret. The old one signs beside it for a day."""
        webhook = services.rotate_secret(self.user, self.get_object())
        self.secret = webhook.endpoint.secret
        return self.show(webhook)

    @extend_schema(request=None, responses={202: serializers.WebhookDeliverySerializer})
    @action(["POST"], detail=True)
    def test(self, request: Request, **kwargs: Any) -> Response:
        """Queue a test event. Read the delivery again for its outcome."""
        delivery = services.send_test(self.user, self.get_object())
        return Response(serializers.WebhookDeliverySerializer(delivery).data, 202)

    @extend_schema(request=None, responses={202: serializers.RedeliveredSerializer})
    @action(["POST"], detail=True, url_path="redeliver-failed")
    def redeliver_failed(self, request: Request, **kwargs: Any) -> Response:
        """Queue every failed delivery again."""
        return Response({"queued": services.redeliver_failed(self.user, self.get_object())}, 202)

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        # Only now, so that the answer which is kept for retries holds no secret.
        if self.secret and not response.exception:
            response.data = {**response.data, "secret": self.secret}
            response["Cache-Control"] = "no-store"
        return super().finalize_response(request, response, *args, **kwargs)


class DeliveryViewSet(SiteAdminViewSet):
    """The log of webhook deliveries, newest first. For site administrators."""

    serializer_class = serializers.WebhookDeliverySerializer
    queryset = Delivery.objects.all()
    filterset_fields = ("webhook", "state", "event")

    @extend_schema(request=None, responses={202: serializers.WebhookDeliverySerializer})
    @action(["POST"], detail=True)
    def redeliver(self, request: Request, **kwargs: Any) -> Response:
        """Queue the same payload again, under the same id."""
        delivery = self.get_object()
        services.redeliver(self.user, delivery)
        return self.show(delivery, 202)


router = SimpleRouter()
router.register("webhooks", WebhookViewSet, basename="api-webhooks")
router.register("webhook-deliveries", DeliveryViewSet, basename="api-webhook-deliveries")

urlpatterns = router.urls
