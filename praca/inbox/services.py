"""Several signatures under one proof of identity."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import Http404

from praca.accounts.models import User
from praca.common.errors import Forbidden, Refused, Stale
from praca.inbox.signable import signable_named
from praca.journal.signing import Proof

CHANGED = "It changed after you read it."
GONE = "You can no longer see it."


class Marked(NamedTuple):
    """A record that the signer has read at this version, and chosen to sign."""

    kind: str
    pk: int
    project_id: int
    name: str
    version: int
    role: str
    meaning: str


def sign_several(user: User, marked: Sequence[Marked], proof: Proof) -> list[str]:
    """For each, why it was not signed; blank if it was. A refusal stops none of the others."""
    # Projects are locked in the order of their ids.
    in_lock_order = sorted(marked, key=lambda each: each.project_id)
    refusals = {each: _sign(user, each, proof) for each in in_lock_order}
    return [refusals[each] for each in marked]


def _sign(user: User, marked: Marked, proof: Proof) -> str:
    kind = signable_named(marked.kind)
    try:
        with transaction.atomic():
            kind.sign(user, kind.find(user, marked.pk), marked.version, proof, marked.role)
    except Stale:
        return CHANGED
    except Http404:
        return GONE
    except (Forbidden, Refused) as refusal:
        return in_full(refusal)
    except ValidationError as error:
        return " ".join(error.messages)
    return ""


def in_full(refusal: Any) -> str:
    return " ".join([str(refusal), *(each.message for each in getattr(refusal, "missing", ()))])
