"""What `praca verify` checks of this app's signatures."""

from growth.status.models import IssuedReport
from praca.projects.signed_records import BY_SMA, Needs, SignedRecordKind


class SignedStatusReports(SignedRecordKind[IssuedReport]):
    label = "status.issuedreport"
    related = ("item", "unit__item")

    def needs(self, record: IssuedReport) -> Needs:
        return {"issue": BY_SMA}
