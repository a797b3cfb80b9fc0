"""Signatures, and the fresh proof of identity that each one needs."""

import time
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from django.contrib.auth.base_user import AbstractBaseUser
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone

from praca.common.models import Record
from praca.journal import services as journal
from praca.journal.models import ProvedBy, Signature
from praca.journal.values import canonical, sha256

FRESH_SECONDS = 120


@dataclass(frozen=True)
class Proof:
    """Evidence that a person has just authenticated. `praca.accounts.identity` issues it."""

    user_id: int
    issued: float = field(default_factory=time.monotonic)
    by: ProvedBy = ProvedBy.PASSWORD


def sign(
    user: Any,
    proof: Proof,
    subject: Record,
    *,
    step: str,
    role: models.TextChoices,
    meaning: str,
    content: dict[str, Any],
    reason: str = "",
    stands_in_for: Any = None,
) -> Signature:
    if proof.user_id != user.pk or time.monotonic() - proof.issued > FRESH_SECONDS:
        raise ValidationError({"password": "Enter your password to sign."})
    text = canonical(content)
    signature = Signature(
        subject_type=subject._meta.label_lower,
        subject_id=subject.pk,
        step=step,
        signer=user,
        signer_name=str(user),
        stands_in_for=stands_in_for,
        stands_in_for_name=str(stands_in_for or ""),
        role=role.value,
        role_name=str(role.label),
        meaning=meaning,
        signed_at=timezone.now(),
        proved_by=proof.by.value,
        content=text,
        content_hash=sha256(text),
    )
    journal.create(user, "signature.given", signature, subject=subject, reason=reason)
    return signature


def supersede(user: AbstractBaseUser, subject: Record, steps: Collection[str], reason: str) -> None:
    for signature in Signature.objects.on(subject).standing().filter(step__in=steps):
        values = {"superseded_at": timezone.now()}
        journal.update(
            user, "signature.superseded", signature, values, subject=subject, reason=reason
        )
