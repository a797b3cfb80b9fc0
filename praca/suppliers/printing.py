"""A report's supplier requests, in its PDF. A draft is never printed."""

from collections.abc import Iterator

from praca.printing.blocks import Block, Pair, filled, heading, note, pairs, signatures, table
from praca.problems.models import Problem
from praca.suppliers.models import Answer, SupplierRequest
from praca.suppliers.selectors import requests_on


def request_blocks(problem: Problem) -> Iterator[Block]:
    for request in requests_on(problem):
        title = f"{request}, to {request.supplier}"
        overdue = request.overdue
        yield heading(title, request.status) if overdue else heading(f"{title}: {request.status}")
        yield filled(facts_of(request))
        for answer in request.sent_rounds:
            outcome = answer.get_outcome_display().lower() or "not judged"
            yield heading(f"{request}, answer {answer.round}: {outcome}")
            yield note(answer.provenance)
            yield filled(pairs(answer, (*Answer.STEPS, "decided_on", "sent_back_because")))
        if files := request.evidence:
            rows = [(each.name, each.caption, str(each.round), each.sha256) for each in files]
            yield table({"Evidence": 2, "Caption": 2, "Answer": 1, "SHA-256": 6}, rows)
        yield from signatures(request.signatures)


def facts_of(request: SupplierRequest) -> list[Pair]:
    """For the page too."""
    in_an_answer = any(each.containment == request.containment for each in request.sent_rounds)
    paper = ", on paper" if request.containment_on_paper else ""
    found = [
        ("What is asked", request.asked),
        ("Raised", f"{request.raised_on}, by {request.raised_by}"),
        ("Containment due", _due(request.containment_due, request.first_containment_due)),
        ("Full answer due", _due(request.answer_due, request.first_answer_due)),
        (
            "Containment first sent",
            f"{request.contained_on}{paper}" if request.contained_on else "",
        ),
        ("Containment", "" if in_an_answer else request.containment),
        ("Cancelled because", request.cancelled_because),
    ]
    return [(label, value) for label, value in found if value]


def _due(now: object, first: object) -> str:
    return f"{now or ''}" + (f" (first due {first})" if first != now else "")
