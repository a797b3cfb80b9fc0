"""Which tables `praca verify` answers for, as the apps declare them."""

from typing import Any

from django.apps import apps
from django.db.models import Model, Q

from praca.common.features import declared, declared_by_key
from praca.journal.values import is_journalled

DECLARED: dict[str, str] = declared_by_key("journalled")
JOURNALLED = tuple(sorted(DECLARED))
NEVER_ENTERED: dict[str, Q] = declared_by_key("never_entered")
CHECKED_APART = tuple(declared("checked_apart"))
UNJOURNALLED: dict[str, str] = declared_by_key("unjournalled")


def journalled_models() -> list[type[Model]]:
    return [apps.get_model(label) for label in JOURNALLED]


def journalled_fields(model: type[Model]) -> list[Any]:
    return [field for field in model._meta.fields if is_journalled(field)]
