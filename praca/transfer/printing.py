"""What a report and its waivers have from other sites, as printed blocks."""

from collections.abc import Iterator
from itertools import groupby

from praca.printing.blocks import Block, fields, heading, note, pairs, signature_row
from praca.problems.models import Problem
from praca.transfer.models import SignatureElsewhere
from praca.transfer.selectors import made_elsewhere, made_elsewhere_of


def made_elsewhere_blocks(problem: Problem) -> Iterator[Block]:
    if not (found := made_elsewhere(problem)):
        return
    yield note(
        "This is what another site’s export says. This site cannot prove it, so it fills no slot "
        "and earns no credit here."
    )
    yield fields(*((origin.source, origin.text) for origin in found.origins))
    for row in found.verifications:
        yield heading("Verification made elsewhere", "Withdrawn" if row.withdrawn else "")
        yield fields(*pairs(row, row.SHOWN))
    yield from _signatures(found.signatures)
    for of_waiver in made_elsewhere_of(problem.waivers.all()).values():
        yield from _signatures(of_waiver.signatures)


def _signatures(given: list[SignatureElsewhere]) -> Iterator[Block]:
    for (title, meaning, source), group in groupby(
        given, lambda each: (f"{each.purpose} of {each.subject_label}", each.meaning, each.source)
    ):
        alike = list(group)
        yield {
            "kind": "signatures",
            "purpose": f"Made elsewhere: {title}",
            "meaning": f"“{meaning}” {source}.",
            "given": [signature_row(each) for each in alike],
            "open": [],
        }
        yield from (fields(("Reason", each.reason)) for each in alike if each.reason)
