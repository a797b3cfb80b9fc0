"""What `praca verify` checks of this app's signatures."""

from growth.status.models import Exemption, IssuedReport
from praca.projects.signed_records import BY_SMA, Needs, SignedRecordKind


class SignedStatusReports(SignedRecordKind[IssuedReport]):
    label = "status.issuedreport"
    related = ("item", "unit__item")

    def needs(self, record: IssuedReport) -> Needs:
        return {"issue": BY_SMA}


class SignedExemptions(SignedRecordKind[Exemption]):
    label = "status.exemption"
    related = ("problem", "unit__item")

    def needs(self, record: Exemption) -> Needs:
        return {Exemption.STEP: BY_SMA}
