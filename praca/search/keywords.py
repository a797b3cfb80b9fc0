"""The words that say what a report is about, for comparing it with others."""

import math
from collections import Counter
from collections.abc import Iterable
from functools import cache, lru_cache
from itertools import chain

from praca.search import words
from praca.search.stemming import stem

Gist = dict[str, float]

MOST_WORDS = 80
WEIGHTS = {
    "problem.title": 3,
    "problem.failure_mode": 2,
    "problem.description": 1,
    "problem.identifier": 1,
    "problem.lot_affected": 1,
    "problem.root_cause": 1,
    "defectivepart.name": 1,
    "defectivepart.part_number": 1,
    "defectivepart.lot": 1,
}

_GRAMMAR = """
    about above across after again against all along already also although always an and another any
    are around as at back be because been before being below between both but by came can cannot
    come could did do does done down due during each either else even ever every few first for from
    further get got had has have he her here him his how however if in instead into is it its itself
    just last later least less like made make many may me might more most much must my near neither
    never new next no none nor not nothing now of off on once one only onto or other our out over
    per same second several shall she should since so some soon still such than that the their them
    then there these they third this those though three through to too took toward two under until
    up upon us use very via was we went were what when where whether which while who why will with
    within without would yet you your
"""
# Any report may say these, whatever went wrong. A young project has too few reports to show that.
_GENERIC_WORDS = """
    acceptance anomaly appear attached cause check day defect description detail discovered
    discrepancy engineer error expected fail failure fault find found happen hour inspection issue
    item minute morning need nonconformance noted noticed observed occur occurred operator part
    performed problem procedure qualification report result routine run said saw see seen show shown
    specified step system team technician test time today unexpected unit unknown
"""
_COMMON = frozenset(_GRAMMAR.split())


@cache
def _generic_stems() -> frozenset[str]:
    return frozenset(map(stem, _GENERIC_WORDS.split()))


def gist(texts: Iterable[tuple[str, str]]) -> Gist:
    """Tokens and their weights, from texts by origin. Repeating a word adds less each time."""
    counts: Counter[str] = Counter()
    for origin, text in texts:
        if origin in WEIGHTS:
            counts.update([*chain.from_iterable(_keywords(text))] * WEIGHTS[origin])
    return {token: _weight(n) for token, n in counts.most_common(MOST_WORDS)}


@lru_cache(maxsize=1000)
def _weight(count: int) -> float:
    return round(1 + math.log(count), 2)


@words.piece_by_piece
def _keywords(compounds: list[list[str]]) -> tuple[str, ...]:
    found = []
    for compound in compounds:
        if words.is_identifier(compound) and not "".join(compound).isdigit():
            found.append(words.whole(compound))
        found += filter(None, map(_keyword_stem, compound))
    return tuple(found)


def _keyword_stem(word: str) -> str:
    if word in _COMMON or word.isdigit() or (len(word) == 1 and word.isascii()):
        return ""
    return "" if stem(word) in _generic_stems() else stem(word)
