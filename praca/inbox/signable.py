"""A kind of record that can be signed with others. Each app lists its own in `signables`."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

from django.shortcuts import get_object_or_404

from praca.accounts.models import User
from praca.common.concealing import shown
from praca.common.features import declared_code
from praca.journal.signing import Proof
from praca.projects.roles import Role, Roles


@dataclass(frozen=True)
class Reading:
    """What a signer is shown. The template draws all that the signature covers."""

    roles: list[Role]  # The slots open to this person.
    template: str
    context: dict[str, Any]
    notes_template: str = ""  # What else the signature does.


class Signable(ABC):
    name: ClassVar[str]
    model: ClassVar[Any]  # A `Record` with a `project`.

    def find(self, user: User, pk: int) -> Any:
        return get_object_or_404(
            shown(self.model.objects.visible_to(user)).select_related("project"), pk=pk
        )

    def title(self, record: Any) -> str:
        return f"{record} {record.title}"

    @abstractmethod
    def meaning(self, record: Any) -> str:
        """What the signature that it now waits for would say."""

    @abstractmethod
    def read(self, user: User, roles: Roles, record: Any) -> Reading:
        """Raises `Forbidden` or `Refused` if this person cannot sign it now."""

    @abstractmethod
    def sign(self, user: User, record: Any, version: int, proof: Proof, role: str) -> None:
        """Call the record's own service, which must refuse if `version` is out of date."""


def signable_named(name: str) -> Signable:
    kinds: dict[str, type[Signable]] = {kind.name: kind for kind in declared_code("signables")}
    return kinds[name]()
