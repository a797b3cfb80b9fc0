from typing import Any

from django.core.exceptions import ValidationError
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from praca.accounts import invitations, second_factor, services
from praca.accounts.api.viewsets import SigningViewSet
from praca.accounts.models import Invitation, User
from praca.web.api.input import RecordSerializer
from praca.web.api.viewsets import RecordViewSet


class UserSerializer(RecordSerializer):
    password = serializers.CharField(
        write_only=True,
        required=False,
        trim_whitespace=False,
        help_text="Needed for a new account, unless it has an `oidc_subject` or `awaits_password`.",
    )
    awaits_password = serializers.BooleanField(
        required=False, help_text="It has no way to sign in until an invitation is accepted."
    )

    class Meta:
        model = User
        fields = (
            "username",
            "password",
            *services.ACCOUNT_FIELDS,
            "oidc_subject",
            "has_totp",
            "must_confirm_email",
            "awaits_password",
        )


class InvitationSerializer(serializers.Serializer):
    username = serializers.CharField(source="user.username")
    link = serializers.SerializerMethodField(help_text="For its owner alone. It works once.")
    expires_at = serializers.DateTimeField()
    is_mailed = serializers.BooleanField()

    def get_link(self, invitation: Invitation) -> str | None:
        return invitations.link_to_pass_on(self.context["request"], invitation)


class UserViewSet(SigningViewSet, RecordViewSet):
    """Accounts. For site administrators."""

    serializer_class = UserSerializer
    queryset = User.objects.all()
    lookup_field = "username"
    lookup_value_regex = "[A-Za-z0-9_.@+-]+"
    secrets = ("link",)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        services.require_site_admin(self.user)

    def create(self, request: Request) -> Response:
        values = self.values()
        if not values.pop("awaits_password", False):
            return self.show(services.create_user(self.user, **values), 201)
        if any([values.pop("password", ""), values.pop("oidc_subject", "")]):
            raise ValidationError({"awaits_password": "Give no password or subject with this."})
        return self.show(services.create_user_without_password(self.user, **values), 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        user = self.get_object()
        return self.show(services.edit_user(self.user, user, self.seen, **self.values(user)))

    @extend_schema(request=None, responses={201: InvitationSerializer})
    @action(["POST"], detail=True)
    def invite(self, request: Request, **kwargs: Any) -> Response:
        """Make a link that sets an account's first password. It ends any earlier one."""
        invitation = invitations.invite(self.user, self.get_object())
        answer = InvitationSerializer(invitation, context={"request": request}).data
        return Response(answer, 201, headers={"Cache-Control": "no-store"})

    @extend_schema(request=None)
    @action(["POST"], detail=True, url_path="reset-totp")
    def reset_totp(self, request: Request, **kwargs: Any) -> Response:
        """Remove someone's second factor, and end their sessions."""
        second_factor.reset(self.user, user := self.get_object())
        return self.show(user)
