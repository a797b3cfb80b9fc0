from praca.projects.signed_records import BY_SMA, Needs, SignedRecordKind
from praca.suppliers.models import RequestState, SupplierRequest
from praca.suppliers.models.request import STEP


class SignedRequests(SignedRecordKind[SupplierRequest]):
    label = "suppliers.supplierrequest"
    related = ("problem", "supplier", "answers", "files")

    def needs(self, record: SupplierRequest) -> Needs:
        return {STEP: BY_SMA} if record.state == RequestState.ACCEPTED else {}
