"""What one person may do to one minor discrepancy now, and what its signatures cover."""

from functools import cached_property
from typing import Any

from praca.accounts.models import User
from praca.common.errors import Forbidden, Missing, Refused, permitted
from praca.discrepancies.models import Discrepancy, DiscrepancyState
from praca.journal.models import Signature
from praca.journal.values import signed_snapshot
from praca.projects.access import require_role
from praca.projects.roles import ASSURANCE, CONTRIBUTORS, REPORTERS, Role, Roles
from praca.projects.slots import (
    Slot,
    require_absent_could_sign,
    signable_roles,
    slots_of,
    unsigned_roles,
)

CLOSURE, VOID = "closure", "void"
MEANINGS = {
    CLOSURE: "This does not affect form, fit or function, and I concur with its disposition.",
    VOID: "I declare this entry void.",
}
CLOSERS = (Role.ENGINEER, Role.SMA)
WHO_MAY = {
    "edit": REPORTERS,
    "sign": frozenset(CLOSERS),
    "send_back": frozenset(CLOSERS),
    "raise": REPORTERS,
    "void": ASSURANCE,
}
_NOT_INDEPENDENT = "You wrote the disposition, so someone else must sign for S&MA."


# Signed even when blank. Never change it: see `signed_snapshot`.
ALWAYS_SIGNED = frozenset(
    {
        "number",
        "logged_by",
        "description",
        "item",
        "date_identified",
        "unit",
        "part_number",
        "lot",
        "supplier",
        "disposition",
        "rationale",
        "defect_code",
    }
)


def signed_content(discrepancy: Discrepancy) -> dict[str, Any]:
    return signed_snapshot(discrepancy, ("number", "logged_by", *Discrepancy.FIELDS), ALWAYS_SIGNED)


def closed_fields(roles: Roles) -> tuple[str, ...]:
    """The fields that these roles cannot write: a reporter says only what was found."""
    return () if roles & CONTRIBUTORS else ("defect_code", *Discrepancy.DECIDED)


class DiscrepancyPermissions:
    def __init__(
        self,
        discrepancy: Discrepancy,
        user: User,
        roles: Roles,
        signatures: list[Signature] | None = None,
    ) -> None:
        self.discrepancy, self.user, self.roles = discrepancy, user, roles
        if signatures is not None:
            self.signatures = signatures

    @cached_property
    def signatures(self) -> list[Signature]:
        return list(self.discrepancy.signatures.select_related("signer"))

    @cached_property
    def slots(self) -> list[Slot]:
        return slots_of(CLOSERS, CLOSURE, self.signatures)

    @property
    def unsigned(self) -> list[Role]:
        return unsigned_roles(self.slots) if self.discrepancy.is_open else []

    @property
    def locked(self) -> bool:
        return any(not signature.superseded_at for signature in self.signatures)

    @property
    def ended_elsewhere(self) -> bool:
        """It came closed or void with another site's export, and so bears no signature."""
        return (
            self.discrepancy.state in (DiscrepancyState.CLOSED, DiscrepancyState.VOID)
            and not self.locked
        )

    @property
    def is_author(self) -> bool:
        return self.user.pk in self.discrepancy.authors

    @property
    def missing(self) -> list[Missing]:
        """What it lacks before anyone can sign."""
        needs = {"disposition": "Choose use as is or rework.", "rationale": "Give the rationale."}
        return [Missing(*need) for need in needs.items() if not getattr(self.discrepancy, need[0])]

    def signable(self) -> list[Role]:
        not_sma = _NOT_INDEPENDENT if self.is_author else ""
        return signable_roles(self.slots, self.user, self.roles, not_sma, self.discrepancy.authors)

    def require_role(self, verb: str) -> None:
        require_role(self.roles, WHO_MAY[verb])
        theirs = self.discrepancy.logged_by_id == self.user.pk
        if verb == "edit" and not (theirs or Role.ENGINEER in self.roles):
            raise Forbidden("Only a project engineer, or whoever logged it, can edit it.")
        # Raising it supersedes its signatures.
        if verb == "raise" and not self.roles & CONTRIBUTORS and (self.locked or not theirs):
            raise Forbidden(
                "A reporter can raise only an entry of their own that nobody has signed. "
                "File a problem report instead."
            )

    def require(self, verb: str) -> None:
        self.require_role(verb)
        discrepancy = self.discrepancy
        if discrepancy.state == DiscrepancyState.RAISED:
            raise Refused(f"It was raised to {discrepancy.problem}. The work goes on there.")
        if verb == "send_back":
            self._require_returnable()
        elif not (
            discrepancy.is_open or (verb, discrepancy.state) == ("raise", DiscrepancyState.CLOSED)
        ):
            raise Refused(f"It is {discrepancy.state}. S&MA can reopen it.")
        elif verb == "edit" and self.locked:
            raise Refused("Signed content is locked. To change it, have a signer send it back.")
        elif verb == "sign":
            self.signable()
            if self.missing:
                raise Refused("It is not ready to sign.", self.missing)
        elif verb == "void":
            if self.is_author:
                raise Forbidden(_NOT_INDEPENDENT)
            require_absent_could_sign(self.roles, discrepancy.authors)

    def _require_returnable(self) -> None:
        if not self.discrepancy.is_open and Role.SMA not in self.roles:
            raise Forbidden(f"It is {self.discrepancy.state}, so only S&MA can reopen it.")
        if self.discrepancy.is_open and not self.locked:
            raise Refused("Nobody has signed, so it can be edited as it is.")

    def may(self, verb: str) -> bool:
        return permitted(self.require, verb)

    @cached_property
    def allowed(self) -> list[str]:
        return [verb for verb in WHO_MAY if self.may(verb)]
