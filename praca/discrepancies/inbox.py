"""The minor log in the inbox, and in signing several."""

from collections.abc import Iterator

from django.urls import reverse

from praca.accounts.models import User
from praca.discrepancies import services
from praca.discrepancies.models import Discrepancy
from praca.discrepancies.permissions import CLOSURE, MEANINGS, DiscrepancyPermissions
from praca.discrepancies.selectors import waiting_for
from praca.discrepancies.views import content
from praca.inbox.rows import Details, Row
from praca.inbox.signable import Reading, Signable
from praca.journal.signing import Proof
from praca.projects.roles import Roles


def rows(user: User) -> Iterator[Row]:
    waiting = waiting_for(user)
    for entry in waiting.to_sign:
        details = _details(entry, "Sign the minor discrepancy", "Sign", "discrepancy_sign")
        yield Row(
            entry.pk,
            ["discrepancy-sign"],
            details,
            holds_up_others=True,
            signable=SignableDiscrepancy.name,
        )
    for entry in waiting.to_decide:
        details = _details(entry, "Give it a disposition", "Decide", "discrepancy_edit")
        yield Row(entry.pk, ["discrepancy-decide"], details)


def _details(entry: Discrepancy, wanted: str, button: str, route: str) -> Details:
    address = reverse(route, args=[entry.project.key, entry.number])
    url = entry.get_absolute_url()
    return Details(str(entry), entry.title, url, wanted, button, address, entry.item.name)


class SignableDiscrepancy(Signable):
    name, model = "discrepancy", Discrepancy

    def meaning(self, record: Discrepancy) -> str:
        return MEANINGS[CLOSURE]

    def read(self, user: User, roles: Roles, record: Discrepancy) -> Reading:
        standing = DiscrepancyPermissions(record, user, roles)
        standing.require("sign")
        return Reading(standing.signable(), "discrepancies/content.html", content(standing))

    def sign(self, user: User, record: Discrepancy, version: int, proof: Proof, role: str) -> None:
        services.sign(user, record, version, proof, role)
