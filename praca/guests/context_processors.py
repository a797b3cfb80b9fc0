from typing import Any

from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from praca.accounts.models import User
from praca.guests.gate import standing_of


def frame(request: HttpRequest) -> dict[str, Any]:
    """A guest's pages have none of the members' menus, search or bell."""

    def is_outside() -> bool:
        user = getattr(request, "user", None)
        return isinstance(user, User) and standing_of(request, user).is_outside(request)

    return {"guest_frame": SimpleLazyObject(is_outside)}
