"""What this app adds to a problem report's PDF."""

from collections.abc import Iterator

from praca.printing.blocks import Block, heading, signatures
from praca.problems.models import Problem


def exemptions(problem: Problem) -> Iterator[Block]:
    for each in problem.exemptions.select_related("unit__item"):
        lapsed = "" if each.is_current else "Lapsed: the report has changed"
        yield heading(str(each.unit), "Withdrawn" if each.withdrawn else lapsed)
        yield from signatures(each.signatures)
