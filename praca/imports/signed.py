"""What `praca verify` checks of this app's signatures."""

from praca.imports import acceptance
from praca.imports.models import Acceptance, Undo
from praca.imports.undo.services import STEP as UNDO_STEP
from praca.projects.signed_records import BY_SMA, Needs, SignedRecordKind


class SignedAcceptances(SignedRecordKind[Acceptance]):
    label = "imports.acceptance"
    related = ("imported",)

    def needs(self, record: Acceptance) -> Needs:
        return {acceptance.STEP: BY_SMA}


class SignedUndos(SignedRecordKind[Undo]):
    label = "imports.undo"
    related = ("imported", "requested_by")

    def needs(self, record: Undo) -> Needs:
        return {UNDO_STEP: BY_SMA} if record.is_signed else {}
