"""Comparing typed text with stored text, alike on both databases.

SQLite's own comparisons know the letter case of A to Z only, so these spell out both cases.
"""

import re
from collections.abc import Sequence
from typing import Any

from django.db.models import F, Q
from django.db.models.lookups import IContains, In, Regex

from praca.common.search_keys import SearchKey, search_key

_SPACE = "\\s\u00a0"
# Hyphens, slashes and inner full stops belong to a number: M83248/1-012 is not M83248.
_BETWEEN_WORDS = f"[{_SPACE},;:#=()]"
_ASTERISK = re.escape("*")


def equal(field: Any, text: str) -> Q:
    """The field, a name or an expression, is this text but for letter case and spare spaces."""
    return _matching(field, text, f"^[{_SPACE}]*", f"[{_SPACE}]*$")


def names(field: Any, text: str) -> Q:
    """The field holds this text as whole words, as “P/N MS21042-3, S/N 12” does."""
    return _matching(field, text, f"(^|{_BETWEEN_WORDS})", rf"\.?($|{_BETWEEN_WORDS})")


def equal_to_any(field: str, values: Sequence[str], wildcards: bool = True) -> Q:
    """As `equal`, where `*` stands for any characters. It uses an index on `SearchKey`."""
    exact = [each for each in values if each.isascii() and not (wildcards and "*" in each)]
    likely = Q(In(SearchKey(field), [*map(search_key, exact)]))
    for each in values:
        if each not in exact:
            likely |= _has_plain_part(field, each)
    whole = _any_of(values, ".*" if wildcards else _ASTERISK)
    pattern = f"^[{_SPACE}]*({whole})[{_SPACE}]*$"
    return likely & Q(Regex(F(field), pattern))


def names_any(field: str, values: Sequence[str], wildcards: bool = True) -> Q:
    """As `names`, where `*` stands for any characters within a word."""
    likely = Q(*(_has_plain_part(field, each) for each in values), _connector=Q.OR)
    words = _any_of(values, f"[^{_BETWEEN_WORDS[1:]}*" if wildcards else _ASTERISK)
    pattern = rf"(^|{_BETWEEN_WORDS})({words})\.?($|{_BETWEEN_WORDS})"
    return Q(**{f"{field}__gt": ""}) & likely & Q(Regex(F(field), pattern))


def _any_of(values: Sequence[str], wildcard: str) -> str:
    return "|".join(_spelled(each).replace(_ASTERISK, wildcard) for each in values)


def _has_plain_part(field: str, value: str) -> Q:
    return Q(IContains(F(field), _plain_part(value.replace("*", " "))))


def contains(field: Any, text: str) -> Q:
    return _matching(field, text, "", "")


def _matching(field: Any, text: str, before: str, after: str) -> Q:
    stored = F(field) if isinstance(field, str) else field
    return Q(IContains(stored, _plain_part(text)), Regex(stored, before + _spelled(text) + after))


def _spelled(text: str) -> str:
    return f"[{_SPACE}]+".join("".join(map(_in_any_case, word)) for word in text.split())


def _plain_part(text: str) -> str:
    """SQLite calls Python for each row that reaches a pattern, so a plain test goes first."""
    return max(re.findall("[!-~]+", text), key=len, default="")


def _in_any_case(character: str) -> str:
    cases = {each for each in (character, character.lower(), character.upper()) if len(each) == 1}
    return f"[{''.join(sorted(cases))}]" if len(cases) > 1 else re.escape(character)
