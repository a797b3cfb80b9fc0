"""Who can get in after a restore, which also brings back access that had been taken away."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Self

from django.db import DatabaseError

from praca.accounts import second_factor, tokens
from praca.accounts.models import Token, User
from praca.common.database import consistent_reads
from praca.common.wording import first_few
from praca.journal import services as journal
from praca.journal.models import SITE_CHAIN

_WATCHED = ("is_active", "is_admin", "password", "oidc_subject", "has_totp")


@dataclass(frozen=True)
class Replaced:
    """What the data that a restore overwrites says of access."""

    # Each by its prefix and time, which no token of another site shares.
    revoked_tokens: set[tuple[Any, ...]] = field(default_factory=set)
    accounts: dict[str, tuple[Any, ...]] = field(default_factory=dict)

    @classmethod
    def read(cls) -> Self:
        try:
            with consistent_reads():
                revoked = Token.objects.filter(key=None).values_list("prefix", "created_at")
                return cls(set(revoked), _accounts())
        except DatabaseError:  # It may be empty, damaged or an early release's.
            return cls()


def _accounts() -> dict[str, tuple[Any, ...]]:
    return {row[0]: row[1:] for row in User.objects.values_list("username", *_WATCHED)}


def revoke_tokens(replaced: Replaced, *, every: bool) -> int:
    """Those that were revoked after the backup, or else every one. Gives how many."""
    count = 0
    for token in Token.objects.exclude(key=None).select_related("user"):
        if every or (token.prefix, token.created_at) in replaced.revoked_tokens:
            journal.lock(SITE_CHAIN)
            tokens.end(None, token, why="This site was restored from a backup.")
            count += 1
    return count


def cautions(replaced: Replaced, revoked: int) -> Iterator[str]:
    if revoked:
        yield f"API tokens in the archive that are now revoked: {revoked:,}."
    held = Token.objects.filter(user__is_active=True).exclude(key=None).select_related("user")
    if live := [f"“{each}” of {each.user.username}" for each in held if each.state == "active"]:
        yield (
            f"These API tokens work: {first_few(live)}. If one was revoked after the backup, "
            "revoke it again, or restore again with --overwrite --revoke-tokens."
        )
    before = replaced.accounts
    if changed := [name for name, now in _accounts().items() if before.get(name, now) != now]:
        yield (
            "These accounts had been deactivated after the backup, or had their password, sign-in "
            f"or administrator's rights changed. That is undone: {first_few(changed)}."
        )
    elif not before:
        yield "Accounts are as they were then. Repeat any later deactivation or change of password."
    if trouble := second_factor.key_trouble():
        yield trouble
