"""Change requests and campaigns' inputs in the inbox, and change requests in signing several."""

from collections.abc import Iterator

from django.urls import reverse

from growth import selectors, services
from growth.models import ChangeRequest
from growth.services.decisions import MEANING, require_may
from praca.accounts.models import User
from praca.inbox.rows import Details, Row
from praca.inbox.signable import Reading, Signable
from praca.journal.signing import Proof
from praca.projects.roles import Role, Roles


def rows(user: User) -> Iterator[Row]:
    for change in selectors.changes_to_sign(user):
        details = _details(change, "Sign the change request", "Sign", "approve_change")
        yield Row(
            change.pk, ["changes"], details, holds_up_others=True, signable=SignableChange.name
        )
    for change in selectors.changes_to_decline(user):
        details = _details(change, "The change can no longer apply", "Decline", "decline_change")
        yield Row(change.pk, ["outdated-changes"], details)
    for campaign in selectors.inputs_to_approve(user):
        key, url = campaign.project.key, campaign.get_absolute_url()
        address = reverse("approve_inputs", args=[key, campaign.key])
        details = Details(key, str(campaign), url, "Approve its inputs", "Approve", address)
        yield Row(campaign.pk, ["inputs"], details, holds_up_others=True)


def _details(change: ChangeRequest, wanted: str, button: str, route: str) -> Details:
    key, about = change.project.key, f"asked by {change.requested_by}"
    address = reverse(route, args=[key, change.pk])
    return Details(key, change.title, change.get_absolute_url(), wanted, button, address, about)


class SignableChange(Signable):
    name, model = "change", ChangeRequest

    def title(self, record: ChangeRequest) -> str:
        return record.title

    def meaning(self, record: ChangeRequest) -> str:
        return MEANING

    def read(self, user: User, roles: Roles, record: ChangeRequest) -> Reading:
        require_may("approve", user, roles, record)
        return Reading([Role.SMA], "growth/change_content.html", {"change": record})

    def sign(
        self, user: User, record: ChangeRequest, version: int, proof: Proof, role: str
    ) -> None:
        # A request is never edited, and the service refuses one whose target has changed.
        services.approve_change(user, record, proof)
