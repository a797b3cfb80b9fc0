"""Comparing part numbers and lots, however each was typed."""

import re
import unicodedata
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from praca.common.models import caseless

_DASH = re.compile("[\u2010-\u2015\u2212]")
_UNSEEN = re.compile("[\\s\u00ad\u200b-\u200f\u2060\ufeff]")
_RUN = re.compile(r"[^\W_]+")
WORD = re.compile(r"[^\s,;()]+")
_SAYS_NOTHING = {"", "all", "any", "various", "multiple", "unknown", "unk", "na", "none", "tbd"}
_SAYS_NOTHING |= {"alllots", "notknown", "notrecorded", "notavailable", "notapplicable", "mixed"}


class Spelling(NamedTuple):
    exact: str  # Without case and spaces.
    bare: str  # Without punctuation too.
    shorter: frozenset[str]  # Bare, less a dash number, a suffix, other words or leading zeros.


@lru_cache(maxsize=50_000)
def spelling(name: str) -> Spelling:
    text = name.lower()
    if not name.isascii():
        text = _DASH.sub("-", caseless(unicodedata.normalize("NFKC", name)))
    runs = _RUN.findall(text)
    bare, words = "".join(runs), WORD.findall(text)
    shorter = {*accumulate(runs), bare.lstrip("0")}
    if len(words) > 1:
        shorter.update("".join(_RUN.findall(word)) for word in words)
    return Spelling(_UNSEEN.sub("", text), bare, frozenset(shorter - {"", bare}))


def says_nothing(name: str) -> bool:
    """Blank, or a word such as "unknown" or "all" that stands in for a value."""
    return spelling(name).bare in _SAYS_NOTHING
