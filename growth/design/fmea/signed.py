"""What `praca verify` checks of this app's signatures."""

from growth.design.fmea.models import FailureMode
from praca.projects.signed_records import BY_SMA, Needs, SignedRecordKind


class SignedCriticalItems(SignedRecordKind[FailureMode]):
    label = "fmea.failuremode"
    related = ("item",)

    def needs(self, record: FailureMode) -> Needs:
        return {"retention": BY_SMA} if record.accepted_on else {}
