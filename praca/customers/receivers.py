from typing import Any

from django.dispatch import receiver

from praca.customers import services, subjects
from praca.customers.models import Answer, CustomerApproval
from praca.journal.models import Entry
from praca.journal.signals import entry_written
from praca.problems.class_rules import CustomerSlot, WithCustomerSlot


@receiver(entry_written)
def lapse_with_what_was_approved(entry: Entry, row: Any, **kwargs: Any) -> None:
    """An approval, or a request for one, holds only for what the team had signed."""
    if not isinstance(row, WithCustomerSlot) or row.customer_approval == CustomerSlot.APPROVED:
        return
    if entry.before.get("customer_approval") in (CustomerSlot.DUE, CustomerSlot.APPROVED):
        subject: Any = row
        standing = CustomerApproval.objects.filter(**subjects.links_to(subject), lapsed=False)
        for each in standing.exclude(answer=Answer.DECLINED):
            services.lapse(entry.actor, each, "What it was about was sent back or withdrawn.")
