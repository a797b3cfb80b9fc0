"""Signature slots: who may fill one, in their own name or as a stand-in."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError

from praca.accounts.models import User
from praca.common.errors import Forbidden, Refused
from praca.journal import signing
from praca.journal.models import Signature
from praca.projects.models import Project, StandIn
from praca.projects.roles import Role, Roles, apart_from, in_words

_ABSENT_IS_BARRED = (
    "The person you stand in for could not sign here, so neither can you: "
    "they fill another slot of this step, or wrote what is to be signed."
)


@dataclass(frozen=True)
class Slot:
    role: Role
    signature: Signature | None


def slots_of(roles: Iterable[str], step: str | None, signatures: Iterable[Signature]) -> list[Slot]:
    given = {s.role: s for s in signatures if s.step == step and not s.superseded_at}
    return [Slot(Role(role), given.get(role)) for role in roles]


def unsigned_roles(slots: list[Slot]) -> list[Role]:
    return [slot.role for slot in slots if slot.signature is None]


def _barred(role: Role, given: Iterable[Signature], authors: Collection[int]) -> set[int]:
    """The ids of those who cannot fill a slot for this role, nor have a stand-in fill it."""
    signed = {pk for signature in given for pk in signature.people}
    return signed.union(authors) if role == Role.SMA else signed


def require_absent_could_sign(held: Roles, authors: Collection[int]) -> None:
    """For a step that S&MA signs alone: raise if the role is held only for one of its authors."""
    if Role.SMA not in apart_from(held, authors):
        raise Refused(_ABSENT_IS_BARRED)


def is_independent_sma(user: User, held: Roles, authors: Collection[int]) -> bool:
    """Whether this person can sign for S&MA what the people with these ids wrote."""
    return user.pk not in authors and Role.SMA in apart_from(held, authors)


def signable_roles(
    slots: list[Slot], user: User, held: Roles, not_sma: str = "", authors: Collection[int] = ()
) -> list[Role]:
    """The open slots that this person may fill; raises the reason if there is none.

    `not_sma` is why they cannot sign for S&MA, if they cannot. `authors` are the ids of those
    whose stand-ins cannot either.
    """
    given = [slot.signature for slot in slots if slot.signature]
    for signature in given:
        if user.pk in signature.people:
            who = "You have" if signature.signer_id == user.pk else "Your stand-in has"
            raise Refused(f"{who} signed this step. One person fills one slot.")
    if not (unsigned := unsigned_roles(slots)):
        raise Refused("Every slot of this step is signed.")
    mine = [role for role in unsigned if role in held]
    if not mine:
        raise Forbidden(f"This step waits for {in_words(frozenset(unsigned))}.")
    if mine == [Role.SMA] and not_sma:
        raise Forbidden(not_sma)
    mine = [role for role in mine if role != Role.SMA or not not_sma]
    signable = [role for role in mine if role in apart_from(held, _barred(role, given, authors))]
    if not signable:
        raise Refused(_ABSENT_IS_BARRED)
    return signable


def chosen_role(signable: list[Role], role: str) -> Role:
    """`role` is needed only if several slots are open to the signer."""
    if role and role not in signable:
        raise Forbidden(f"Here you can sign only as {in_words(frozenset(signable))}.")
    if not role and len(signable) > 1:
        raise ValidationError({"role": f"Say which you sign as: {', '.join(signable)}."})
    return Role(role) if role else signable[0]


def sign_as(
    user: User,
    proof: signing.Proof,
    subject: Any,
    *,
    step: str,
    role: Role,
    authors: Collection[User] = (),
    absent_id: int | None = None,
    **signed: Any,
) -> Signature:
    """Sign a project, or its record. A stand-in signs only where the absent person could have.

    `absent_id` names the absent person, where the signer acts in that person's place alone.
    """
    project, absent = subject if isinstance(subject, Project) else subject.project, None
    if absent_id or role not in project.own_roles_of(user):
        given = Signature.objects.on(subject).standing().filter(step=step)
        barred = _barred(role, given, {author.pk for author in authors})
        lent = StandIn.objects.filter(project=project, deputy=user, role=role)
        if absent_id:
            lent = lent.filter(absent=absent_id)
        free = (each.absent for each in lent.in_force() if each.absent_id not in barred)
        if (absent := next(free, None)) is None:
            raise Refused(_ABSENT_IS_BARRED)
    return signing.sign(user, proof, subject, step=step, role=role, stands_in_for=absent, **signed)
