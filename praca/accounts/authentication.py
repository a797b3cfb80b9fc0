"""Every API request passes here, so this is where a token's limits are held."""

from typing import Any

from django.conf import settings
from django.dispatch import Signal
from drf_spectacular.contrib.knox_auth_token import KnoxTokenScheme
from knox import auth
from rest_framework.exceptions import AuthenticationFailed, PermissionDenied
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request

from praca.accounts.models import Token, User
from praca.accounts.tokens import note_use

# With `request` and `user`, before any route runs. A receiver may raise, to turn the request away.
token_accepted = Signal()


class ReadOnlyToken(PermissionDenied):
    default_code = "read_only_token"
    default_detail = "This token can only read. Nothing was saved."


class TokenAuthentication(auth.TokenAuthentication):
    """Makes `request.auth` the `Token`."""

    def authenticate(self, request: Request) -> tuple[User, Token] | None:
        if (found := super().authenticate(request)) is None:
            return None
        user, key = found
        # An earlier release, still running during an upgrade, makes keys without tokens.
        defaults = {"user": user, "created_at": key.created}
        token, _ = Token.objects.get_or_create(key=key, defaults=defaults)
        if token.state == Token.State.EXPIRED:
            raise AuthenticationFailed(f"This token expired at the end of {token.expires_on}.")
        if settings.REQUIRE_TOTP and not token.vouched:
            raise AuthenticationFailed(
                "This site requires a second factor, and this token was made without one. "
                "Sign in with a browser and make a new token."
            )
        note_use(token)
        if token.read_only and _writes(request):
            raise ReadOnlyToken
        token_accepted.send(Token, request=request._request, user=user)
        return user, token

    def authenticate_credentials(self, token: bytes) -> Any:
        if not token.isalnum():  # Knox fails on bytes that are not text.
            raise AuthenticationFailed("Invalid token.")
        return super().authenticate_credentials(token)


def _writes(request: Request) -> bool:
    """Anything but a GET is taken for a write, unless its routes list it as `harmless`."""
    view = (request.parser_context or {}).get("view")
    harmless = getattr(view, "action", None) in getattr(view, "harmless", ())
    return request.method not in SAFE_METHODS and not harmless


class TokenScheme(KnoxTokenScheme):
    target_class = "praca.accounts.authentication.TokenAuthentication"
