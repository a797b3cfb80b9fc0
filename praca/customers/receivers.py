from typing import Any

from django.dispatch import receiver

from praca.common.errors import Refused
from praca.customers import services, subjects
from praca.customers.models import Answer, CustomerApproval
from praca.journal.models import Entry
from praca.journal.signals import entry_written
from praca.problems.class_rules import CustomerSlot, WithCustomerSlot
from praca.problems.models import Problem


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


@receiver(entry_written)
def lapse_requests_on_edit(entry: Entry, row: Any, **kwargs: Any) -> None:
    """Articles can go to the customer while the report's own text is still open."""
    edited = isinstance(row, Problem) and entry.before.keys() & set(subjects.OF_REPORT)
    if edited and row.report_class_id:
        for each in row.customer_approvals.waiting():
            services.lapse(entry.actor, each, "What the customer was shown has changed.")


@receiver(entry_written)
def keep_the_letter(entry: Entry, row: Any, **kwargs: Any) -> None:
    struck = entry.action == "attachment.struck_out"
    if struck and CustomerApproval.objects.filter(letter=row, lapsed=False).exists():
        raise Refused("The customer’s approval rests on this file, so it cannot be struck out.")
