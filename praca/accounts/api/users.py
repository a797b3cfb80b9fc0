from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from praca.accounts import second_factor, services
from praca.accounts.api.viewsets import SigningViewSet
from praca.accounts.models import User
from praca.web.api.input import RecordSerializer
from praca.web.api.viewsets import RecordViewSet


class UserSerializer(RecordSerializer):
    password = serializers.CharField(
        write_only=True,
        required=False,
        trim_whitespace=False,
        help_text="Needed for a new account, unless it has an `oidc_subject`.",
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
        )


class UserViewSet(SigningViewSet, RecordViewSet):
    """Accounts. For site administrators."""

    serializer_class = UserSerializer
    queryset = User.objects.all()
    lookup_field = "username"
    lookup_value_regex = "[A-Za-z0-9_.@+-]+"

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        services.require_site_admin(self.user)

    def create(self, request: Request) -> Response:
        return self.show(services.create_user(self.user, **self.values()), 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        user = self.get_object()
        return self.show(services.edit_user(self.user, user, self.seen, **self.values(user)))

    @extend_schema(request=None)
    @action(["POST"], detail=True, url_path="reset-totp")
    def reset_totp(self, request: Request, **kwargs: Any) -> Response:
        """Remove someone's second factor, and end their sessions."""
        second_factor.reset(self.user, user := self.get_object())
        return self.show(user)
