"""Do a write once, however often its request is repeated."""

import hashlib
import json
from collections.abc import Callable
from typing import Any

from django.core.exceptions import ValidationError
from django.core.serializers.json import DjangoJSONEncoder
from django.db import transaction

from praca.common.models import Receipt

HEADER = "Idempotency-Key"


def digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=str).encode()).hexdigest()


def is_password(name: str) -> bool:
    """Of a request's field. A project may give its extra fields any name."""
    return "password" in name and not name.startswith("extra_")


def request_digest(path: str, body: Any) -> str:
    """Passwords stay out: a quick hash of one could be guessed at."""
    if isinstance(body, dict):
        body = {
            name: value
            for name, value in body.items()
            if not is_password(name) and name != "csrfmiddlewaretoken"
        }
    return digest(path, body)


def once(user: Any, key: str, request: str, write: Callable[[], Any]) -> tuple[Any, bool]:
    """Run `write` unless this key has been answered; give its JSON answer and whether it is old.

    The receipt commits with the write, so a refused request leaves none, and a twin that arrives
    meanwhile waits on the unique index.
    """
    with transaction.atomic():
        receipt, new = Receipt.objects.get_or_create(
            user=user, key=digest(key), defaults={"request_digest": request}
        )
        if new:
            receipt.answer = json.loads(json.dumps(write(), cls=DjangoJSONEncoder))  # Dates too.
            receipt.save(update_fields=["answer"])
        elif receipt.request_digest != request:
            raise ValidationError(f"This {HEADER} was already used for a different request.")
    return receipt.answer, not new
