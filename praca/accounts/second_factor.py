"""An authenticator app and its recovery codes. allauth makes, keeps and checks the secrets."""

import logging

from allauth.mfa import app_settings as mfa_settings
from allauth.mfa.models import Authenticator
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal.auth import TOTP
from django.conf import settings
from django.core.cache import cache
from django.core.exceptions import ValidationError
from django.db import transaction

from praca.accounts import totp_secrets
from praca.accounts.limits import CODES
from praca.accounts.models import User
from praca.accounts.services import lock_account, require_site_admin, signed_out
from praca.common.errors import Refused
from praca.common.idempotency import digest
from praca.common.wording import first_few
from praca.journal import services as journal
from praca.journal.models import SITE_CHAIN

log = logging.getLogger(__name__)

_RETRY_SECONDS = 300

WRONG_CODE = "That code is wrong, or was used already."
UNREADABLE = (
    "This site cannot check your codes, as it lacks the key that they were stored under. Ask your "
    "site administrator to put that key back, or to reset your second factor."
)
KEY_ADVICE = (
    f"Put the earlier site's `{totp_secrets.KEY_FILE}` file in the data folder, or give its key as "
    "PRACA_TOTP_KEY. If it is lost, run `praca resettotp --unreadable`."
)


@transaction.atomic
def set_up(user: User, secret: str, code: str) -> list[str]:
    """Replaces any earlier app, and ends the sessions that did not show this one.

    `code` is the one that confirmed the secret. Gives the recovery codes.
    """
    lock_account(user, user)
    Authenticator.objects.filter(user=user).delete()
    TOTP.activate(user, secret).validate_code(code)  # So that it cannot be used to sign in.
    values = {"has_totp": True} | signed_out(user)
    journal.update(user, "account.second_factor_set_up", user, values)
    return list(RecoveryCodes.activate(user).get_unused_codes())


@transaction.atomic
def new_recovery_codes(user: User) -> list[str]:
    lock_account(user, user)
    require_set_up(user)
    Authenticator.objects.filter(user=user, type=Authenticator.Type.RECOVERY_CODES).delete()
    journal.note(user, "account.recovery_codes_replaced", user)
    return list(RecoveryCodes.activate(user).get_unused_codes())


def unused_recovery_codes(user: User) -> list[str]:
    rows = Authenticator.objects.filter(user=user, type=Authenticator.Type.RECOVERY_CODES)
    readable = filter(totp_secrets.is_readable, rows)
    return [code for row in readable for code in RecoveryCodes(row).get_unused_codes()]


def recovery_codes_left(user: User) -> int:
    return len(unused_recovery_codes(user))


def check_code(user: User, code: str, *, retry_key: str = "") -> None:
    """Uses it up. Call this outside a transaction, or a refusal would roll the count back.

    A request with the same `retry_key` may show it again, as after a double click.
    """
    if not (code := "".join(code.split())):
        raise ValidationError({"code": "Give the code from your authenticator app."})
    if not is_readable(user):  # No guess, so it is not counted.
        log.error("Cannot read the second factor of %s. %s", user.username, KEY_ADVICE)
        raise ValidationError({"code": UNREADABLE})
    retry = retry_key and f"code-used:{digest(user.pk, retry_key, code)}"
    with CODES.guess(user.pk):
        for row in Authenticator.objects.filter(user=user) if code.isascii() else ():
            recovery = row.type == Authenticator.Type.RECOVERY_CODES
            if (_use_recovery_code if recovery else _use_app_code)(row, code, retry):
                return
        raise ValidationError({"code": WRONG_CODE})


def _use_app_code(row: Authenticator, code: str, retry: str) -> bool:
    with CODES.one_at_a_time(row.user_id):  # Of two requests with one code, one wins.
        return _is_retry(retry) or _note_use(retry, TOTP(row).validate_code(code))


def _use_recovery_code(row: Authenticator, code: str, retry: str) -> bool:
    if len(code) < mfa_settings.RECOVERY_CODE_DIGITS:  # An app's code need not wait for the lock.
        return False
    with transaction.atomic():
        journal.lock(SITE_CHAIN)
        if _is_retry(retry):
            return True
        if used := RecoveryCodes(row).validate_code(code):
            journal.note(row.user, "account.recovery_code_used", row.user)
        return _note_use(retry, used)


def _is_retry(retry: str) -> bool:
    return bool(retry and cache.get(retry))


def _note_use(retry: str, used: bool) -> bool:
    if used and retry:
        cache.set(retry, True, _RETRY_SECONDS)
    return used


def is_readable(user: User) -> bool:
    return all(map(totp_secrets.is_readable, Authenticator.objects.filter(user=user)))


def unreadable_accounts() -> list[int]:
    """The ids of those whose second factor none of this site's keys opens."""
    rows = Authenticator.objects.all()
    return sorted({row.user_id for row in rows if not totp_secrets.is_readable(row)})


def key_trouble() -> str:
    """For an administrator. Empty if every second factor can be read."""
    names = User.objects.filter(pk__in=unreadable_accounts()).values_list("username", flat=True)
    if not names:
        return ""
    whose = first_few(list(names))
    return (
        f"These accounts cannot sign in, as no key opens their second factor: {whose}. {KEY_ADVICE}"
    )


@transaction.atomic
def change_key() -> int:
    """Encrypt all that can be read under the present key. Gives the number of accounts."""
    journal.lock(SITE_CHAIN)
    return totp_secrets.store_again(Authenticator.objects.all())


def require_set_up(user: User) -> None:
    if not user.has_totp:
        raise Refused("This account has no second factor.")


def require_removable(user: User) -> None:
    require_set_up(user)
    if settings.REQUIRE_TOTP:
        raise Refused("This site requires a second factor. You can set up another app instead.")


def require_resettable(actor: User | None, user: User) -> None:
    require_site_admin(actor)
    require_set_up(user)
    if actor == user:
        raise Refused("Ask another administrator to do this for you.")


@transaction.atomic
def remove(user: User) -> None:
    lock_account(user, user)
    require_removable(user)
    _end(user, user, "account.second_factor_removed")


@transaction.atomic
def reset(actor: User | None, user: User) -> None:
    """For someone who has lost both app and codes. An actor of None is the command line."""
    lock_account(None, user)
    require_resettable(actor, user)
    _end(actor, user, "account.second_factor_reset")


def _end(actor: User | None, user: User, action: str) -> None:
    Authenticator.objects.filter(user=user).delete()
    CODES.clear(user.pk)
    journal.update(actor, action, user, {"has_totp": False} | signed_out(user))
