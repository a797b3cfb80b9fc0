from praca.suppliers.models.request import Answer, AnswerFile, RequestState, SupplierRequest
from praca.suppliers.models.supplier import Spelling, Supplier, SupplierGuest

__all__ = [
    "Answer",
    "AnswerFile",
    "RequestState",
    "Spelling",
    "Supplier",
    "SupplierGuest",
    "SupplierRequest",
]
