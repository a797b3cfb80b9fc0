"""Accounts and tokens. An actor of None is the command line, which owns the database anyway."""

from copy import copy
from typing import Any

from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction

from praca.accounts.limits import end_password_lockout
from praca.accounts.models import Invitation, User
from praca.accounts.tokens import create_token, revoke_all
from praca.common.errors import Forbidden, Refused
from praca.common.models import assign
from praca.journal import services as journal
from praca.journal.models import SITE_CHAIN

ACCOUNT_FIELDS = ("full_name", "email", "is_admin", "is_active")


def require_site_admin(actor: User | None) -> None:
    if actor is not None and not actor.is_admin:
        raise Forbidden("Only a site administrator can do this.")


@transaction.atomic
def create_user(
    actor: User | None,
    username: str,
    password: str | None = None,
    *,
    oidc_subject: str = "",
    **values: Any,
) -> User:
    """With a first password, or else with the person's subject at the provider."""
    require_site_admin(actor)
    user = User(username=username)
    assign(user, values, ACCOUNT_FIELDS)
    if oidc_subject and password:
        raise ValidationError({"password": "Give a password or a subject, not both."})
    if oidc_subject:
        assign(user, identity := _identity(oidc_subject), identity)
        user.set_unusable_password()
    elif password is not None:
        _set_password(user, password)
        user.password_given = True
    else:
        raise ValidationError({"password": "This field is required."})
    journal.lock(SITE_CHAIN)
    journal.create(actor, "account.created", user)
    return user


@transaction.atomic
def create_user_without_password(actor: User | None, username: str, **values: Any) -> User:
    """No one can sign in to it until an invitation is accepted."""
    require_site_admin(actor)
    user = User(username=username)
    assign(user, values, ACCOUNT_FIELDS)
    user.set_unusable_password()
    journal.lock(SITE_CHAIN)
    journal.create(actor, "account.created", user)
    return user


@transaction.atomic
def edit_user(actor: User, user: User, version: int, **values: Any) -> User:
    require_site_admin(actor)
    journal.lock(SITE_CHAIN)
    user = User.objects.get(pk=user.pk)
    user.check_version(version)
    for field in ("is_admin", "is_active"):
        if user == actor and not values.get(field, True):
            raise ValidationError({field: "Ask another administrator to change this for you."})
    _, changed = journal.propose(copy(user), values, allowed=ACCOUNT_FIELDS)
    if "email" in changed:
        # Or an administrator, or whoever holds their token, could have a signer's reset link.
        values["email_unconfirmed"] = True
    if "is_active" in changed:
        # On coming back too: an earlier release only suspended sessions and tokens.
        values |= signed_out(user)
    journal.update(actor, "account.edited", user, values)
    if changed.keys() & {"email", "is_active"}:
        Invitation.objects.filter(user=user).delete()
    if changed.keys() & {"is_admin", "is_active"}:
        Invitation.objects.filter(invited_by=user).delete()  # They have seen these links.
    if "is_active" in changed:
        action = "account.reactivated" if user.is_active else "account.deactivated"
        journal.note(
            actor, action, user, reason=f"Sessions ended. Tokens revoked: {revoke_all(user)}."
        )
    return user


def signed_out(user: User) -> dict[str, Any]:
    """The change that ends every session of an account."""
    return {"sign_outs": user.sign_outs + 1}


def lock_account(actor: User | None, user: User) -> None:
    """Wait for other writers, and read the account again. Its owner must still be signed in."""
    before = user.get_session_auth_hash()
    journal.lock(SITE_CHAIN)
    user.refresh_from_db()
    if actor == user and user.get_session_auth_hash() != before:
        raise Refused("This account was signed out meanwhile. Sign in again.")


@transaction.atomic
def confirm_email(user: User, version: int) -> None:
    lock_account(user, user)
    user.check_version(version)
    values = {"email_unconfirmed": False}
    journal.update(user, "account.email_confirmed", user, values, reason=user.email)


@transaction.atomic
def link_identity(actor: User | None, user: User, subject: str) -> None:
    """The provider takes the password's place, so that it alone decides who gets in and signs."""
    if actor not in (None, user):
        raise Forbidden("Only its owner can link an account.")
    lock_account(actor, user)
    values = _identity(subject) | signed_out(user) | {"password_given": False}
    journal.update(actor, "account.linked", user, values)
    Invitation.objects.filter(user=user).delete()
    user.set_unusable_password()
    user.save(update_fields=["password"])


@transaction.atomic
def register(username: str, subject: str, **values: Any) -> User:
    """An account with no roles, for someone whom the provider vouches for."""
    user = User(username=username, **_identity(subject))
    assign(user, values, ("full_name", "email"))
    user.set_unusable_password()
    journal.lock(SITE_CHAIN)
    journal.create(user, "account.registered", user)
    return user


def _identity(subject: str) -> dict[str, Any]:
    if not settings.OIDC_ISSUER:
        raise ValidationError({"oidc_subject": "This site has no provider: see PRACA_OIDC_ISSUER."})
    if not subject:
        raise ValidationError({"oidc_subject": "This field is required."})
    return {"oidc_issuer": settings.OIDC_ISSUER, "oidc_subject": subject}


@transaction.atomic
def set_password(
    actor: User | None,
    user: User,
    password: str,
    action: str = "account.password_changed",
    *,
    reason: str = "",
    email_unconfirmed: bool | None = None,
) -> None:
    """Only the owner or the command line: an administrator who could would be able to sign."""
    if actor not in (None, user):
        raise Forbidden("Only its owner can change an account's password.")
    if actor and user.uses_provider:
        raise Refused(f"This account has no password: it signs in with {settings.OIDC_NAME}.")
    if actor and user.must_change_password and user.check_password(password):
        raise ValidationError({"password": "Choose one that differs from the one you were given."})
    _set_password(hashed := copy(user), password)  # Slow, so done before others are kept waiting.
    lock_account(actor, user)
    user.password = hashed.password
    user.save(update_fields=["password"])
    end_password_lockout(user)
    Invitation.objects.filter(user=user).delete()
    values = {"password_given": actor is None, "oidc_issuer": "", "oidc_subject": ""}
    if email_unconfirmed is not None:
        values["email_unconfirmed"] = email_unconfirmed
    if not journal.update(actor, action, user, values, reason=reason):
        journal.note(actor, action, user, reason=reason)


def issue_token(user: User, **values: Any) -> str:
    return create_token(None, user, **values)[1]


@transaction.atomic
def revoke_tokens(user: User) -> int:
    journal.note(None, "account.tokens_revoked", user)
    return revoke_all(user)


def _set_password(user: User, password: str) -> None:
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise ValidationError({"password": error.messages}) from error
    user.set_password(password)
