"""What `praca verify` checks of this app's signatures."""

from typing import Any

from praca.projects.signed_records import BY_SMA, Needs, SignedRecordKind


class SignedCriticalItems(SignedRecordKind):
    label = "fmea.failuremode"
    related = ("item",)

    def needs(self, record: Any) -> Needs:
        return {"retention": BY_SMA} if record.accepted_on else {}
