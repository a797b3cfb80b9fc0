"""Do a write once, however often its request is repeated."""

import datetime
import hashlib
import json
from collections.abc import Callable
from typing import Any

from django.core.exceptions import ValidationError
from django.core.serializers.json import DjangoJSONEncoder
from django.db import transaction
from django.utils import timezone

from praca.common.errors import Refused
from praca.common.models import Receipt

HEADER = "Idempotency-Key"
ANSWER_DAYS = 90
_EXPIRED_AT_ONCE = 500
# Fields by which the receipts of a form and of an autosaving tab are known.
_OF_BROWSERS = ["url", "draft"]


def digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=str).encode()).hexdigest()


def is_password(name: str) -> bool:
    """Whether a request's field holds a password. A project's extra field never does."""
    return "password" in name and not name.startswith("extra_")


def request_digest(path: str, body: object) -> str:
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
        elif receipt.answer is None and receipt.created_at < _oldest_answer():
            raise Refused(
                f"This request was carried out on {timezone.localdate(receipt.created_at)}, and is "
                f"not repeated. Its answer was kept for {ANSWER_DAYS} days."
            )
    return receipt.answer, not new


def expire_receipts() -> None:
    """Delete a browser's old receipts, and the answers in the API's.

    An API key itself stays, as a hash: a bench that sent an old run again would log it twice.
    """
    old = Receipt.objects.filter(created_at__lt=_oldest_answer(), answer__isnull=False)
    # In batches, so that other writers get their turn.
    while ids := list(old.values_list("pk", flat=True)[:_EXPIRED_AT_ONCE]):
        batch = Receipt.objects.filter(pk__in=ids)
        batch.filter(answer__has_any_keys=_OF_BROWSERS).delete()
        batch.update(answer=None)


def _oldest_answer() -> datetime.datetime:
    return timezone.now() - datetime.timedelta(days=ANSWER_DAYS)
