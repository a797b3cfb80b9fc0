from praca.effectiveness.models import FINDINGS, STEP, EffectivenessCheck
from praca.projects.signed_records import BY_SMA, Needs, SignedRecordKind


class SignedChecks(SignedRecordKind[EffectivenessCheck]):
    label = "effectiveness.effectivenesscheck"
    related = ("problem", "verification")

    def needs(self, record: EffectivenessCheck) -> Needs:
        return {STEP: BY_SMA} if record.outcome in FINDINGS else {}
