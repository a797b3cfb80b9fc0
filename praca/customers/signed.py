"""What `praca verify` checks of the customer's approvals."""

from collections.abc import Iterator
from typing import Any

from praca.articles.models import ArticleDecision
from praca.audit.findings import Finding, Places
from praca.customers.models import Answer, CustomerApproval, Party
from praca.problems.class_rules import CustomerSlot
from praca.problems.models import Problem, Waiver
from praca.projects.signed_records import BY_SMA, Needs, SignedRecordKind


class SignedApprovals(SignedRecordKind[CustomerApproval]):
    label = "customers.customerapproval"
    related = ("problem", "waiver", "decision__problem", "letter")

    def needs(self, record: CustomerApproval) -> Needs:
        if record.lapsed or not record.answer:
            return {}
        return {record.step: BY_SMA if record.letter_id else (Party.CUSTOMER,)}


def check_slots(places: Places) -> Iterator[Finding]:
    given = CustomerApproval.objects.filter(answer=Answer.APPROVED, lapsed=False)
    approved: Any
    for model, approved in (
        (Problem, given.filter(waiver=None, decision=None).values("problem")),
        (Waiver, given.exclude(waiver=None).values("waiver")),
        (ArticleDecision, given.exclude(decision=None).values("decision")),
    ):
        claimed = model._base_manager.filter(customer_approval=CustomerSlot.APPROVED)
        for pk in claimed.exclude(pk__in=approved).values_list("pk", flat=True):
            fault = "it is marked as approved by the customer, and no approval stands."
            yield Finding(places.of_row(model, pk), fault)
