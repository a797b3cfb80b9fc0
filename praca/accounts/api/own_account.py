"""What people do for themselves: their password and their tokens."""

from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from praca.accounts import second_factor, services, tokens
from praca.accounts.api.fields import UsernameField
from praca.accounts.api.viewsets import SigningViewSet
from praca.accounts.identity import check_password
from praca.accounts.models import Token, User
from praca.common.errors import Forbidden
from praca.journal.signing import Proof
from praca.web.api.input import InputSerializer, RecordSerializer
from praca.web.api.viewsets import DIGITS, ReadViewSet


def _password(help_text: str) -> serializers.CharField:
    return serializers.CharField(write_only=True, trim_whitespace=False, help_text=help_text)


class TokenSerializer(RecordSerializer):
    user = UsernameField(read_only=True)
    state = serializers.ChoiceField(Token.State.choices, read_only=True)

    class Meta:
        model = Token
        read_only_fields = ("prefix", "created_at", "last_used_at")
        fields: tuple[str, ...] = ("id", "user", *Token.FIELDS, "state", *read_only_fields)


class TokenInputSerializer(RecordSerializer):
    password = _password("Yours. A token alone cannot make a token.")
    code = serializers.CharField(
        write_only=True, required=False, help_text="From your authenticator app, if you have one."
    )

    class Meta:
        model = Token
        fields = (*Token.FIELDS, "password", "code")


class NewTokenSerializer(TokenSerializer):
    token = serializers.CharField(
        allow_null=True, help_text="The secret. It is given once: in a replayed answer it is null."
    )

    class Meta(TokenSerializer.Meta):
        fields = (*TokenSerializer.Meta.fields, "token")


class TokenViewSet(SigningViewSet, ReadViewSet):
    """Your API tokens. A site administrator sees everyone's."""

    serializer_class = TokenSerializer
    queryset = Token.objects.none()
    lookup_value_regex = DIGITS
    signed = ("create",)
    unproven = "No token was made."
    secrets = ("token",)

    def get_queryset(self) -> QuerySet[Token]:
        return Token.objects.visible_to(self.user).select_related("user")

    def prove(self, password: str) -> Proof:
        proof = super().prove(password)
        if self.user.has_totp:
            body: Any = self.request.data
            second_factor.check_code(self.user, str(body.get("code", "")))
        elif settings.REQUIRE_TOTP:
            raise Forbidden("This site requires a second factor. Sign in and set one up first.")
        return proof

    @extend_schema(request=TokenInputSerializer, responses={201: NewTokenSerializer})
    def create(self, request: Request) -> Response:
        """Make a token for yourself."""
        values = self.values(body=TokenInputSerializer)
        del values["proof"]
        values.pop("code", None)
        token, secret = tokens.create_token(self.user, self.user, **values)
        answer = {**TokenSerializer(token).data, "token": secret}
        return Response(answer, 201, headers={"Cache-Control": "no-store"})

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def revoke(self, request: Request, **kwargs: Any) -> Response:
        """End it now. It stays in the list, as `revoked`."""
        return Response(TokenSerializer(tokens.revoke_token(self.user, self.get_object())).data)


class OwnAccountSerializer(serializers.ModelSerializer):
    token = serializers.SerializerMethodField(help_text="The one that this request used.")

    class Meta:
        model = User
        fields = ("username", *services.ACCOUNT_FIELDS, "has_totp", "must_confirm_email", "token")

    @extend_schema_field(TokenSerializer)
    def get_token(self, user: User) -> Any:
        return TokenSerializer(self.context["request"].auth).data


class PasswordInputSerializer(InputSerializer):
    password = _password("The present one.")
    new_password = _password("At least 8 characters.")


class OwnAccountViewSet(SigningViewSet):
    serializer_class = OwnAccountSerializer
    signed = ("change_password",)
    unproven = "It is unchanged."

    def prove(self, password: str) -> Proof:
        """A password that someone else chose is good for this, though it may not sign."""
        return check_password(self.request._request, password, self.unproven)

    def retrieve(self, request: Request) -> Response:
        """Whose token this is, and its limits."""
        return Response(self.get_serializer(self.user).data)

    @extend_schema(request=PasswordInputSerializer, responses={204: None})
    def change_password(self, request: Request) -> Response:
        """Change your password. Your browsers are signed out; your tokens keep working."""
        new = self.values(body=PasswordInputSerializer)["new_password"]
        try:
            services.set_password(self.user, self.user, new)
        except ValidationError as error:
            raise ValidationError({"new_password": error.messages}) from error
        return Response(status=204)
