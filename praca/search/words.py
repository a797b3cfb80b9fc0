"""Text into tokens. It is done here, not by the database, so that both find the same reports.

A token holds only letters, digits and underscores: no database can take it for an operator.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import chain, pairwise
from typing import TypeVar

from praca.search.stemming import stem

T = TypeVar("T")

LONGEST_WORD = 40
JOINERS = "-_./\u2010\u2011\u2012\u2013\u2212"

# Chinese and Japanese have no spaces, so each character counts as a word.
_UNSPACED = "\u3040-\u30ff\u3400-\u9fff"
_WORD = re.compile(rf"(?=\w)[{_UNSPACED}]|[^\W_{_UNSPACED}]+")
_COMPOUND = re.compile(rf"[^\W_]+(?:[{JOINERS}][^\W_]+)*")
_POSSESSIVE = re.compile(r"(?<=\w)['’]s\b")
_DIGIT = re.compile(r"\d")
# Letters that Unicode does not take apart into a base and an accent.
_PLAIN = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "\u0131": "i", "æ": "ae", "œ": "oe"})


def fold(text: str) -> str:
    """Without letter case or accents."""
    if text.isascii():
        return text.lower()
    parts = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", text).casefold())
    return "".join(c for c in parts if unicodedata.category(c)[0] != "M").translate(_PLAIN)


def compounds(text: str) -> list[list[str]]:
    """The words, with those that are joined kept together: "an O-ring" is [an], [o, ring]."""
    return _compounds(fold(text))


def _compounds(folded: str) -> list[list[str]]:
    return [
        [compound[:LONGEST_WORD]]
        if compound.isascii() and compound.isalnum()
        else [word[:LONGEST_WORD] for word in _WORD.findall(compound)]
        for compound in _COMPOUND.findall(_POSSESSIVE.sub("", folded))
    ]


def piece_by_piece(read: Callable[[list[list[str]]], T]) -> Callable[[str], list[T]]:
    """Applies `read` to the compounds of each piece of a text between spaces.

    Most pieces are words that were seen before, so the answers for short ones are kept.
    """

    def of_piece(piece: str) -> T:
        return read(_compounds(piece))

    remembered = lru_cache(maxsize=20_000)(of_piece)
    return lambda text: [
        remembered(piece) if len(piece) <= LONGEST_WORD else of_piece(piece)
        for piece in fold(text).split()
    ]


def is_identifier(compound: list[str]) -> bool:
    """Like MS21042-3, whose parts mean something only as they are joined."""
    return len(compound) > 1 and any(map(_DIGIT.search, compound))


def joints(identifier: list[str]) -> list[str]:
    """A token for each joint. They find it inside a longer one, such as MS21042-3/MS21042-4."""
    return [f"{left}_{right}" for left, right in pairwise(identifier)]


def whole(identifier: list[str]) -> str:
    return f"_{'_'.join(identifier)}"[: 2 * LONGEST_WORD]


def tokens(texts: Iterable[str]) -> str:
    """A line of stems for each text, then a line for each other token.

    Every stem has a space on both sides, so a phrase is a substring.
    """
    lines, others = [], set[str]()
    for text in texts:
        pieces = _stems_and_others(text)
        lines.append(phrase(chain.from_iterable([stems for stems, _ in pieces])))
        others.update(*[more for _, more in pieces if more])
    return "\n".join([*lines, *sorted(others)])


@piece_by_piece
def _stems_and_others(compounds: list[list[str]]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    stems, others = [], []
    for compound in compounds:
        for word in compound:
            stems.append(stem(word))
            if stems[-1] != word:
                others.append(word)  # The start of a word can be longer than its stem.
        if is_identifier(compound):
            others += [*joints(compound), whole(compound)]
    return tuple(stems), tuple(others)


def phrase(stems: Iterable[str]) -> str:
    return f" {' '.join(stems)} "
