from collections.abc import Iterator

from praca.customers import subjects
from praca.customers.models import about
from praca.printing.blocks import Block, filled, heading, note, pairs, signatures
from praca.problems.models import Problem


def approval_blocks(problem: Problem) -> Iterator[Block]:
    if not problem.report_class_id:
        return
    for row in problem.customer_approvals.all():
        title, status = row.about, row.status.capitalize()
        yield heading(f"{title}: {status}") if row.status == "approved" else heading(title, status)
        yield filled(
            [("How", row.how), *pairs(row, ("answer", "answerer", "answered_on", "comment"))]
        )
        yield from signatures(row.signatures)
    for each in subjects.awaiting(problem):
        yield note(f"{about(each)} waits for the customer’s approval.")
