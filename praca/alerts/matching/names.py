"""Finding a listed part number or lot among the recorded ones, however each was typed."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice, takewhile

from praca.common.part_numbers import WORD, spelling

_NOT_IN_PATTERN = re.compile(r"[^\w*]|_")
# As in M39014/01-XXXX, which stands for every dash number.
_PLACEHOLDER = re.compile(r"x{2,}|(?<=-)x$|\?+")


def fits(pattern: str, text: str) -> bool:
    """For a pattern with at least one `*`. A regular expression could take exponential time."""
    first, *middle, last = pattern.split("*")
    at, end = len(first), len(text) - len(last)
    if at > end or not (text.startswith(first) and text.endswith(last)):
        return False
    for piece in middle:
        if (at := text.find(piece, at, end)) < 0:
            return False
        at += len(piece)
    return True


class NameIndex:
    def __init__(self, recorded: Iterable[str]) -> None:
        self._by_bare: dict[str, list[str]] = defaultdict(list)
        self._by_shorter: dict[str, list[str]] = defaultdict(list)
        for name in set(recorded):
            _, bare, shorter = spelling(name)
            if bare:
                self._by_bare[bare].append(name)
            for each in shorter:
                self._by_shorter[each].append(name)
        self._sorted = sorted(self._by_bare)

    def find(self, listed: str) -> dict[str, bool]:
        """Each recorded name that `listed` may mean, and whether it certainly does."""
        # A comma may part two numbers, or belong to one, as in BC847,215.
        meant = {spelling(each).exact for each in (listed, *listed.split(","))}
        return {
            name: any(
                fits(each, spelling(name).exact) if "*" in each else each == spelling(name).exact
                for each in meant
            )
            for name in self._alike(listed)
        }

    def _alike(self, listed: str) -> Iterator[str]:
        exact, bare, shorter = spelling(listed)
        for each in (bare, *shorter):
            yield from self._by_bare.get(each, ())
        yield from self._by_shorter.get(bare, ())
        if "*" in _PLACEHOLDER.sub("*", exact):
            for word in {listed, *listed.split(","), *WORD.findall(listed)}:
                pattern = _NOT_IN_PATTERN.sub("", _PLACEHOLDER.sub("*", spelling(word).exact))
                if "*" in pattern and (pattern.strip("*") or word == listed):
                    yield from self._fitting(pattern)

    def _fitting(self, pattern: str) -> Iterator[str]:
        pieces = pattern.split("*")
        if start := pieces[0]:
            rest = islice(self._sorted, bisect_left(self._sorted, start), None)
            near = list(takewhile(lambda bare: bare.startswith(start), rest))
        else:
            longest = max(pieces, key=len)
            near = [bare for bare in self._sorted if longest in bare]
        return (name for bare in near if fits(pattern, bare) for name in self._by_bare[bare])
