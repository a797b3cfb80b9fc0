"""What `praca verify` checks of this app's signatures."""

from typing import Any

from growth.models import Campaign, ChangeRequest
from praca.journal.values import snapshot
from praca.projects.signed_records import BY_SMA, Needs, SignedRecordKind


class SignedChangeRequests(SignedRecordKind[ChangeRequest]):
    label = "growth.changerequest"
    related = ("requested_by",)

    def content(self, record: ChangeRequest, step: str) -> dict[str, Any]:
        return snapshot(record, ("title", "target", "target_id", "before", "after", "requested_by"))

    def needs(self, record: ChangeRequest) -> Needs:
        return {"change": BY_SMA} if record.decision == "approved" else {}


class SignedCampaigns(SignedRecordKind[Campaign]):
    label = "growth.campaign"

    def content(self, record: Campaign, step: str) -> dict[str, Any]:
        return {"approved_inputs": record.approved_inputs}

    def needs(self, record: Campaign) -> Needs:
        return {"campaign_approval": BY_SMA} if record.approved_inputs else {}
