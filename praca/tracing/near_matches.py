"""What someone may have meant, when a trace finds nothing."""

import difflib
from collections.abc import Iterator
from dataclasses import dataclass

from praca.tracing.scope import Scope
from praca.tracing.trace import ON_DISCREPANCY, ON_LOT, ON_PART, ON_UNIT, By

MOST_OFFERED = 10
_LEAST_LIKENESS = 0.75
_SHORTEST_FRAGMENT = 3


@dataclass(frozen=True)
class Near:
    by: By
    value: str


def near_matches(scope: Scope, by: By, value: str) -> list[Near]:
    """The same letters and digits under any heading, then similar values under this one."""
    typed = _bare(value)
    if not typed:
        return []
    known = {kind: {_bare(each): each for each in _values(scope, kind)} for kind in By}
    near = [Near(kind, known[kind][typed]) for kind in By if typed in known[kind]]
    others = known[by].keys() - {typed, ""}
    fragments = sorted(
        (each for each in others if _overlap(typed, each)),
        key=lambda each: (abs(len(each) - len(typed)), each),
    )
    alike = difflib.get_close_matches(typed, others, MOST_OFFERED, _LEAST_LIKENESS)
    near += [Near(by, known[by][each]) for each in dict.fromkeys([*fragments, *alike])]
    return near[:MOST_OFFERED]


def _bare(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold()))


def _overlap(one: str, other: str) -> bool:
    shorter, longer = sorted((one, other), key=len)
    return len(shorter) >= _SHORTEST_FRAGMENT and shorter in longer


def _values(scope: Scope, by: By) -> Iterator[str]:
    sources = [
        (scope.reports, {By.PART: "identifier", By.LOT: "lot_affected"}),
        (scope.discrepancies, ON_DISCREPANCY),
        (scope.units, ON_UNIT),
        (scope.parts, ON_PART),
        (scope.lots, ON_LOT),
    ]
    for rows, fields in sources:
        if field := fields.get(by):
            yield from map(str.strip, rows.order_by(field).values_list(field, flat=True).distinct())
    if by == By.PART:
        reported = scope.items.filter(pk__in=scope.reports.values("item"))
        logged = scope.items.filter(pk__in=scope.discrepancies.values("item"))
        yield from map(str.strip, (reported | logged).values_list("part_number", flat=True))
