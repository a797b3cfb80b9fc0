"""For a kind of signed record: what its signatures cover, and which ones its state rests on."""

from collections.abc import Collection, Iterable
from typing import Any, Generic, TypeVar

from django.db.models import Model

from praca.projects.roles import Role

# By step, the roles whose signatures must stand. A step that is left out may have none.
Needs = dict[str, Collection[str]]
BY_SMA = (Role.SMA,)
# The least that a project's rules can ask: S&MA and one other.
ANOTHER = "another role"

Row = TypeVar("Row", bound=Model)


class SignedRecordKind(Generic[Row]):
    """What `praca verify` checks of one model's signatures. One is made for each batch."""

    label: str
    related: tuple[str, ...] = ()  # What `content` and `needs` follow, to be fetched in bulk.

    def __init__(self, ids: list[int]) -> None:
        """Fetch whatever else these records need."""

    def content(self, record: Row, step: str) -> dict[str, Any]:
        """What a signature at this step covers, as the record stands."""
        stored: Any = record  # A kind whose model has no `signed_content` overrides this.
        return dict(stored.signed_content)

    def needs(self, record: Row) -> Needs:
        raise NotImplementedError


def at_least_two(roles: Iterable[str]) -> list[str]:
    slots = list(dict.fromkeys([*roles, Role.SMA]))
    return slots if len(slots) > 1 else [*slots, ANOTHER]
