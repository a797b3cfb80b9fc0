"""The part of a report that shows why it was found. Text and marks stay apart, as data."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from praca.problems.models import Problem
from praca.search import words
from praca.search.sources import SOURCES, Passage, passages
from praca.search.terms import Term, parse

LENGTH = 220
LEAD_IN = 60
_OWN = 2  # The first sources: the names and the sections of the report itself.
# A combining accent belongs to its word.
_LETTERS = r"(?:[^\W_]|[\u0300-\u036f])+"
_WORD = re.compile(_LETTERS)
_COMPOUND = re.compile(rf"{_LETTERS}(?:[{words.JOINERS}]{_LETTERS})*")

Span = tuple[int, int]


class Piece(NamedTuple):
    text: str
    match: bool


@dataclass(frozen=True)
class Hit:
    problem: Problem
    title: list[Piece]
    found_in: str
    snippet: list[Piece]


def hits(problems: Sequence[Problem], query: str) -> list[Hit]:
    """One page of results, in a fixed number of queries."""
    marker = _Marker(query)
    # Most are found by their own fields, which spares a dozen queries for the rows under them.
    texts = passages([problem.pk for problem in problems], sources=SOURCES[:_OWN])
    unexplained = [pk for pk, own in texts.items() if not marker.all_in(own)]
    for pk, more in passages(unexplained, sources=SOURCES[_OWN:]).items():
        texts[pk] += more
    return [_hit(problem, texts[problem.pk], marker) for problem in problems]


class _Marker:
    def __init__(self, query: str) -> None:
        self.terms = parse(query)
        self.fragments = query.split()
        self._marked: dict[str, dict[Span, Term]] = {}
        self._whole = {token for term in self.terms for token in (*term.exact, *term.loose)}
        self._starts = tuple(term.prefix for term in self.terms if term.prefix)
        self._openings = tuple({*map(_opening, (*self._whole, *self._starts))})

    def words_in(self, text: str) -> dict[Span, Term]:
        if text not in self._marked:
            self._marked[text] = {span: term for span, term in self._words_in(text) if term}
        return self._marked[text]

    def all_in(self, texts: list[Passage]) -> bool:
        """Whether the title and one other of these hold every term, so that none can do better."""
        titles = (self.words_in(each.text) for each in texts if each.origin == "problem.title")
        lacking = set(self.terms).difference(*(found.values() for found in titles))
        others = (self.words_in(each.text) for each in _beside_the_title(texts))
        return bool(self.terms) and any(lacking <= set(found.values()) for found in others)

    def fragments_in(self, text: str) -> list[Span]:
        pattern = "|".join(map(re.escape, self.fragments))
        return [found.span() for found in re.finditer(pattern, text, re.IGNORECASE) if found[0]]

    def _words_in(self, text: str) -> Iterator[tuple[Span, Term | None]]:
        for compound in _COMPOUND.finditer(text):
            word = compound[0]
            # Stemming is the slow part, so a plain word that opens otherwise is passed over.
            if word.isascii() and word.isalnum() and not _opening(word).startswith(self._openings):
                continue
            tokens = _tokens_of(word)
            if not self._may_match(tokens):
                continue
            if term := next((t for t in self.terms if _spans(t, tokens)), None):
                yield compound.span(), term
            elif self._term_of(tokens):
                for part in _WORD.finditer(text, *compound.span()):
                    yield part.span(), self._term_of(_tokens_of(part[0]))

    def _may_match(self, tokens: list[str]) -> bool:
        return any(token in self._whole or token.startswith(self._starts) for token in tokens)

    def _term_of(self, tokens: list[str]) -> Term | None:
        for term in self.terms:
            starts = term.prefix and any(token.startswith(term.prefix) for token in tokens)
            if starts or not set(term.exact).isdisjoint(tokens):
                return term
        return None


def _opening(word: str) -> str:
    """What a word shares with its stem: two letters, of which a y may become an i."""
    return word[:2].lower().replace("y", "i")


@lru_cache(maxsize=20_000)
def _tokens_of(word: str) -> list[str]:
    return words.tokens([word]).split()


def _spans(term: Term, tokens: list[str]) -> bool:
    """Whether a part number or joined word holds the term across its parts."""
    return (term.is_phrase or bool(term.loose)) and set(term.loose or term.exact) <= set(tokens)


def _beside_the_title(texts: list[Passage]) -> list[Passage]:
    # The number and title are shown anyway, so show what they lack; or else the description.
    others = [p for p in texts if p.origin not in ("problem.number", "problem.title")]
    return sorted(others, key=lambda passage: passage.origin != "problem.description")


def _hit(problem: Problem, texts: list[Passage], marker: _Marker) -> Hit:
    others = _beside_the_title(texts)
    title_terms = marker.words_in(problem.title)
    in_title, shown = list(title_terms), set(title_terms.values())
    marked, lacking = [], set(marker.terms) - shown
    for other in others:
        marked.append((other, marker.words_in(other.text)))
        if lacking <= set(marked[-1][1].values()):
            break
    passage, found = max(marked, key=lambda pair: len(set(pair[1].values()) - shown))
    spans = list(found)
    if not (spans or in_title):
        in_title = marker.fragments_in(problem.title)
        passage = next((p for p in others if marker.fragments_in(p.text)), passage)
        spans = marker.fragments_in(passage.text)
    title = _pieces(problem.title, in_title, 0, len(problem.title))
    return Hit(problem, title, passage.label, _excerpt(passage.text, spans))


def _excerpt(text: str, spans: list[Span]) -> list[Piece]:
    first = spans[0][0] if spans else 0
    start = max(0, min(first - LEAD_IN, len(text) - LENGTH))
    if start:
        start = text.find(" ", start, first) + 1 or start
    end = min(start + LENGTH, len(text))
    if end < len(text):
        end = max(text.rfind(" ", end - LEAD_IN, end), 0) or end
    cut = [Piece("…", False)]
    return cut * (start > 0) + _pieces(text, spans, start, end) + cut * (end < len(text))


def _pieces(text: str, spans: list[Span], start: int, end: int) -> list[Piece]:
    pieces = []
    for left, right in spans:
        if start <= left < end:
            right = min(right, end)
            pieces += [Piece(text[start:left], False), Piece(text[left:right], True)]
            start = right
    return [piece for piece in (*pieces, Piece(text[start:end], False)) if piece.text]
