"""Turns a guest away from every address that was not made for guests, or to their own view of it.

Members' views give a guest nothing by themselves. The gate also closes what the site shows to
everyone who has an account, and whatever is added to that later.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.module_loading import import_string

from praca.accounts.models import User
from praca.common.capacity import Busy
from praca.common.features import declared_by_key
from praca.common.orm.prepared import prepared
from praca.guests.access import View
from praca.projects.models import Membership
from praca.web.unavailable import LimitWaiting

# A person's own ways of signing in.
OWN_ACCOUNT = frozenset(
    {
        "account_change_password",
        "api-me",
        "api-password",
        "api-tokens-detail",
        "api-tokens-list",
        "api-tokens-revoke",
        "confirm_email",
        "new_recovery_codes",
        "new_token",
        "oidc_link",
        "remove_totp",
        "revoke_token",
        "security",
        "set_up_totp",
        "signing_code",
        "tokens",
    }
)


@prepared
def _memberships(user_id: int) -> QuerySet[Membership, Any]:
    mine = Membership.objects.filter(user=user_id).order_by()
    return mine.values_list("project__key", "active", "guest_until")


class Standing:
    """Where one person is, or was last, a guest. It only routes: the views check the dates."""

    def __init__(self, user: User) -> None:
        rows = [] if user.is_admin else _memberships(user.pk)
        self.guest_in = {key.upper() for key, _, until in rows if until}
        self.only_a_guest = bool(self.guest_in) and not any(active for _, active, _ in rows)

    def is_outside(self, request: HttpRequest) -> bool:
        """Whether they come to this address as a guest."""
        if self.only_a_guest or not (match := request.resolver_match):
            return self.only_a_guest
        # That list must hold the projects of both kinds.
        if match.url_name == "api-projects-list":
            return bool(self.guest_in)
        return match.kwargs.get("project", "").upper() in self.guest_in


def standing_of(request: HttpRequest, user: User) -> Standing:
    """Read once for each request."""
    known: dict[int, Standing] = vars(request).setdefault("_guest_standing", {})
    if user.pk not in known:
        known[user.pk] = Standing(user)
    return known[user.pk]


@cache
def _guest_views() -> dict[str, View]:
    return {name: import_string(path) for name, path in declared_by_key("guest_views").items()}


def _view_instead(request: HttpRequest, user: User) -> View | None:
    """The view that answers in place of the address's own, if any. Raises the 404."""
    if not standing_of(request, user).is_outside(request):
        return None
    match = request.resolver_match
    assert match
    if match.url_name in OWN_ACCOUNT or _is_open(match.func):
        return None
    if view := _guest_views().get(match.url_name or ""):
        return view
    raise Http404


def _is_open(view: Any) -> bool:
    return bool(getattr(getattr(view, "cls", view), "open_to_guests", False))


class _Diverted(Exception):
    """Leaves a members' route, which is the first to learn whose token it is."""

    def __init__(self, view: View) -> None:
        self.view = view


def check_token(request: HttpRequest, user: User, **kwargs: Any) -> None:
    if not getattr(request, "diverted", False) and (view := _view_instead(request, user)):
        raise _Diverted(view)


class GuestGate:
    """Middleware. It stands after signing in and the CSRF check, which so cover its views."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        return self.get_response(request)

    def process_view(
        self, request: HttpRequest, view: View, args: Any, kwargs: dict[str, Any]
    ) -> HttpResponse | None:
        # Public pages, and the API, which passes through `check_token`.
        if not getattr(view, "login_required", True):
            return None
        assert isinstance(request.user, User)
        instead = _view_instead(request, request.user)
        return self._answer(request, instead) if instead else None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, _Diverted):
            return None
        request.diverted = True  # type: ignore[attr-defined]
        return self._answer(request, error.view)

    def _answer(self, request: HttpRequest, view: View) -> HttpResponse | None:
        assert request.resolver_match
        try:
            return view(request, **request.resolver_match.kwargs)
        except Busy as busy:
            # Django offers middleware only the errors of the address's own view.
            return LimitWaiting(self.get_response).process_exception(request, busy)
