"""Who can be a guest, and for how long."""

import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone

from praca.accounts.models import User
from praca.projects.models import Membership
from praca.projects.roles import GuestRole, Role

USUAL_DAYS = 90
ROLES_OR_GUEST = [*Role.choices, *GuestRole.choices]


def usual_last_day() -> datetime.date:
    return timezone.localdate() + datetime.timedelta(days=USUAL_DAYS)


def membership_values(
    person: User, held: Membership | None, roles: list[str], until: datetime.date | None
) -> dict[str, Any]:
    """What to store for these roles, which may be the one role of guest."""
    if GuestRole.GUEST in roles:
        _require_fit(person, roles, until)
        kept = held.guest_until if held and held.is_guest else None
        return {"roles": [], "active": False, "guest_until": until or kept or usual_last_day()}
    if until:
        raise ValidationError({"guest_until": "Only a guest has a last day."})
    ended = None
    if held and held.guest_until and not roles:
        # The date stays, or a former guest would see what the site shows to all of its own people.
        ended = min(held.guest_until, timezone.localdate() - datetime.timedelta(days=1))
    return {"roles": roles, "active": bool(roles), "guest_until": ended}


def _require_fit(person: User, roles: list[str], until: datetime.date | None) -> None:
    if set(roles) != {GuestRole.GUEST}:
        raise ValidationError({"roles": "A guest holds no other role on the project."})
    if person.is_admin:
        message = "A site administrator sees everything, and so cannot be a guest."
        raise ValidationError({"user": message})
    if until and until < timezone.localdate():
        raise ValidationError({"guest_until": "Choose today or a later day."})
