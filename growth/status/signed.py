"""What `praca verify` checks of this app's signatures."""

from typing import Any

from praca.projects.signed_records import BY_SMA, Needs, SignedRecordKind


class SignedStatusReports(SignedRecordKind):
    label = "status.issuedreport"
    related = ("item", "unit__item")

    def needs(self, record: Any) -> Needs:
        return {"issue": BY_SMA}
