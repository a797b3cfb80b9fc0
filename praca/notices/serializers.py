from rest_framework import serializers

from praca.accounts.api.fields import UsernameField
from praca.accounts.models import User
from praca.notices.models import Delivery, Mailbox, MailServer, Notice
from praca.web.api.input import InputSerializer

_FAILURE = ("error", "failures", "failing_since", "retry_at")


class NoticeSerializer(serializers.ModelSerializer):
    project = serializers.CharField(source="project.key")
    subject = serializers.CharField(source="subject_label")
    actor = serializers.CharField(source="actor_name")
    also = serializers.ListField(child=serializers.CharField())
    url = serializers.CharField(
        source="get_absolute_url", help_text="The page that marks it read and opens its subject."
    )

    class Meta:
        model = Notice
        fields = (
            "id",
            "at",
            "kind",
            "project",
            "subject",
            "title",
            "headline",
            "also",
            "text",
            "actor",
            "url",
            "read_at",
            "mailed_at",
        )


class ReadAllInputSerializer(InputSerializer):
    up_to = serializers.IntegerField(
        required=False,
        min_value=0,
        max_value=2**63 - 1,
        help_text="The id of the newest notice that you have seen. Later ones stay unread.",
    )


class MarkedSerializer(serializers.Serializer):
    marked = serializers.IntegerField()


class MailChoiceSerializer(InputSerializer):
    delivery = serializers.ChoiceField(Delivery.choices)
    email = serializers.CharField(read_only=True, help_text="Blank if your account has none.")
    mail_on = serializers.BooleanField(read_only=True, help_text="Whether this site sends mail.")


class WatcherSerializer(serializers.ModelSerializer):
    user = serializers.CharField(source="username")

    class Meta:
        model = User
        fields = ("user", "full_name")


class WatcherInputSerializer(InputSerializer):
    user = UsernameField(required=False, help_text="A member's user name. Left out, it is you.")


class ServerFailureSerializer(serializers.ModelSerializer):
    class Meta:
        model = MailServer
        fields = _FAILURE


class RecipientFailureSerializer(serializers.ModelSerializer):
    user = serializers.CharField(source="user.username")
    email = serializers.CharField(source="user.email")

    class Meta:
        model = Mailbox
        fields = ("user", "email", *_FAILURE)


class MailStatusSerializer(serializers.Serializer):
    on = serializers.BooleanField()
    server = serializers.CharField()
    security = serializers.CharField()
    sender = serializers.CharField()
    waiting = serializers.IntegerField(help_text="Notices that are due to be mailed.")
    last_sent_at = serializers.DateTimeField(allow_null=True)
    server_failure = ServerFailureSerializer(allow_null=True)
    failing_recipients = RecipientFailureSerializer(many=True)
