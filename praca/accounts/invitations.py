"""A link by which the owner of a new account chooses its first password. It signs no one in."""

import datetime
import re
from collections.abc import Iterator

from django.conf import settings
from django.core.mail import EmailMessage
from django.db import transaction
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import constant_time_compare, get_random_string, salted_hmac

from praca.accounts import resets, services
from praca.accounts.limits import RESETS
from praca.accounts.models import Invitation, User
from praca.common.errors import Refused
from praca.journal import services as journal
from praca.journal.models import SITE_CHAIN

LIFETIME = datetime.timedelta(days=7)


def require_invitable(user: User) -> None:
    """Or an administrator could take over an account that has signed."""
    if user.uses_provider:
        raise Refused(f"{user} uses single sign-on, and so cannot be invited.")
    if not user.awaits_password:
        raise Refused(f"{user} has a password already, and so cannot be invited.")
    if not user.is_active:
        raise Refused(f"{user} is inactive, and so cannot be invited.")


@transaction.atomic
def invite(actor: User, user: User) -> Invitation:
    """It ends any earlier invitation to the account."""
    services.require_site_admin(actor)
    journal.lock(SITE_CHAIN)
    user = User.objects.get(pk=user.pk)
    require_invitable(user)
    Invitation.objects.filter(user=user).delete()
    invitation = Invitation.objects.create(
        user=user,
        invited_by=actor,
        salt=get_random_string(32),
        expires_at=timezone.now() + LIFETIME,
    )
    terms = f"Good until {timezone.localtime(invitation.expires_at):%Y-%m-%d %H:%M %Z}."
    if invitation.is_mailed:
        terms += f" To be mailed to {user.email}."
        RESETS.clear("mailed", user.pk)
        resets.queue(user.username)
    journal.note(actor, "account.invited", user, reason=terms)
    return invitation


@transaction.atomic
def create_and_invite(actor: User, username: str, **values: str | bool) -> Invitation:
    return invite(actor, services.create_user_without_password(actor, username, **values))


def _key(invitation: Invitation, *, mailed: bool) -> str:
    """The mailed key differs from the one shown, so that the journal can say which was used."""
    text = f"{invitation.user_id} {invitation.salt} {mailed}"
    mark = salted_hmac("praca.invitation", text, algorithm="sha256").hexdigest()
    return f"{invitation.user_id}-{mark[:40]}"


def _path(invitation: Invitation, *, mailed: bool) -> str:
    # In the query, which logs of requests commonly leave out.
    return f"{reverse('accept_invitation')}?key={_key(invitation, mailed=mailed)}"


def link_to_pass_on(request: HttpRequest, invitation: Invitation) -> str:
    """Show it only to whoever made the invitation: the journal names no one else."""
    path = _path(invitation, mailed=False)
    return f"{settings.SITE_URL}{path}" if settings.SITE_URL else request.build_absolute_uri(path)


def to_mail(name: str) -> QuerySet[Invitation]:
    """The open invitations of the accounts with this user name or address."""
    named = Q(user__username__iexact=name) | Q(user__email__iexact=name)
    return Invitation.objects.open().filter(named).exclude(user__email="")


def letters(name: str, *, counted: bool = True) -> Iterator[EmailMessage]:
    """`counted` is false when a mail that failed is tried again."""
    for invitation in to_mail(name):
        if not counted or resets.count_mail(invitation.user):
            link = settings.SITE_URL + _path(invitation, mailed=True)
            context = {"invitation": invitation, "link": link}
            text = render_to_string("account/invitation_mail.txt", context)
            yield EmailMessage("Your invitation to PRACA", text, to=[invitation.user.email])


def invitation_for(key: str) -> Invitation:
    match = re.fullmatch("([0-9]{1,18})-[0-9a-f]+", key)
    found = Invitation.objects.open().filter(user=int(match[1])).first() if match else None
    keys = [_key(found, mailed=mailed) for mailed in (False, True)] if found else []
    if not (found and any(constant_time_compare(key, each) for each in keys)):
        raise Refused("This invitation was used already, was replaced, or is out of date.")
    require_invitable(found.user)
    return found


@transaction.atomic
def accept(key: str, password: str) -> User:
    journal.lock(SITE_CHAIN)  # Of two requests with one link, one wins.
    invitation = invitation_for(key)
    user, mailed = invitation.user, constant_time_compare(key, _key(invitation, mailed=True))
    how = f"mailed to {user.email}" if mailed else f"shown to {invitation.invited_by}"
    services.set_password(
        user,
        user,
        password,
        "account.invitation_accepted",
        reason=f"By the link {how}.",
        # The administrator typed the address, and could have put their own to get a reset link.
        email_unconfirmed=bool(user.email and not mailed),
    )
    return user
