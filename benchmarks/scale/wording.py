"""Invented text: about 130 words a report, drawn by Zipf's law from 20,000."""

import random
from itertools import accumulate

_LENGTHS = {"title": 6, "description": 60, "analysis": 45, "root_cause": 15, "failure_mode": 3}
_SYLLABLES = [first + second for first in "bdfgklmnprstvz" for second in "aeiou"]
_chance = random.Random(1)

WORDS = ["".join(_chance.choices(_SYLLABLES, k=_chance.randint(3, 4))) for _ in range(20_000)]
_ZIPF = list(accumulate(1 / rank for rank in range(1, len(WORDS) + 1)))


def words(chance: random.Random, count: int) -> str:
    return " ".join(chance.choices(WORDS, cum_weights=_ZIPF, k=count))


def report_text(chance: random.Random) -> dict[str, str]:
    part = f"MS{chance.randrange(21000, 21500)}-{chance.randrange(30)}"
    return {name: words(chance, count) for name, count in _LENGTHS.items()} | {"identifier": part}
