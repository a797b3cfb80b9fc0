from typing import Any

from rest_framework import serializers

from praca.projects.models import Project
from praca.web.api.input import NamedRecordField, RecordSerializer
from praca.webhooks.models import Delivery, Event, Webhook


class ProjectKey(NamedRecordField):
    def find(self, project: Project, name: str) -> Any:
        return Project.objects.filter(key__iexact=name).first()

    def to_representation(self, value: Project) -> str:
        return value.key


class WebhookSerializer(RecordSerializer):
    project = ProjectKey(
        source="only_project", required=False, allow_null=True, help_text="Null for all projects."
    )
    events = serializers.ListField(child=serializers.ChoiceField(Event.choices), allow_empty=False)
    failing_since = serializers.DateTimeField(
        source="endpoint.failing_since", read_only=True, allow_null=True
    )
    error = serializers.CharField(source="endpoint.error", read_only=True)
    pending = serializers.IntegerField(read_only=True, help_text="Deliveries that wait.")
    failed = serializers.IntegerField(read_only=True, help_text="Deliveries that were given up.")

    class Meta:
        model = Webhook
        fields: tuple[str, ...] = (
            "id",
            "name",
            "url",
            "project",
            "events",
            "paused",
            "failing_since",
            "error",
            "pending",
            "failed",
        )


class WebhookWithSecretSerializer(WebhookSerializer):
    secret = serializers.CharField(
        required=False, help_text="Shown only now, and not to a retry with the same key."
    )

    class Meta(WebhookSerializer.Meta):
        fields = (*WebhookSerializer.Meta.fields, "secret")


class WebhookDeliverySerializer(serializers.ModelSerializer):
    payload = serializers.DictField(read_only=True)

    class Meta:
        model = Delivery
        fields = (
            "id",
            "webhook",
            "event",
            "state",
            "queued_at",
            "attempts",
            "attempted_at",
            "http_status",
            "outcome",
            "payload",
        )


class RedeliveredSerializer(serializers.Serializer):
    queued = serializers.IntegerField()
