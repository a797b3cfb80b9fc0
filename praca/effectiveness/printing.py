from collections.abc import Iterator

from praca.effectiveness.selectors import checks_of
from praca.printing.blocks import Block, filled, heading, pairs, signatures
from praca.problems.models import Problem


def check_blocks(problem: Problem) -> Iterator[Block]:
    for number, timing in enumerate(checks_of(problem), 1):
        check, bad = timing.check, timing.is_bad
        title = f"Effectiveness check {number}"
        yield heading(title, timing.label) if bad else heading(f"{title}: {timing.label}")
        planned = [*pairs(check, ("criterion", "owner")), ("Due", timing.in_words)]
        yield filled([*planned, *pairs(check, ("checked_on", "evidence")), ("Note", timing.caveat)])
        yield from signatures(check.signatures)
