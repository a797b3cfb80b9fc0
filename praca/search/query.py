"""Finding reports by their words."""

import re
from collections.abc import Iterable
from typing import Any

from django.db.models import Case, Q, QuerySet, Value, When
from django.db.models.functions import Upper

from praca.common.orm.prepared import Among, listed, prepared
from praca.common.search import LONGEST_QUERY
from praca.problems.models import Problem
from praca.problems.models.problem import has_number
from praca.projects.models import Project
from praca.search import words
from praca.search.engines import engine
from praca.search.sources import Zone
from praca.search.terms import Term, parse

# No report can hold these, and no database can be asked for them.
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_MOST_LISTED = 500
# Scoring reads each report that matches. Past this many, they come by tier and then newest first.
MOST_SCORED = 300
_SHORT_NUMBER = re.compile(r"([A-Za-z0-9_-]+)-([0-9]{1,3})")


def matching(problems: QuerySet[Problem], query: str) -> QuerySet[Problem]:
    """Those of `problems` that hold every word, best first. The result is an ordinary queryset.

    If none does, those whose main fields hold every word as a fragment, newest first. Callers
    refuse a query longer than LONGEST_QUERY; the rest of one is ignored.
    """
    if not (query := _tidied(problems, query)):
        return problems
    terms = parse(query)
    ids = _newest(problems, terms, MOST_SCORED + 1)
    if not ids:
        return _with_fragments(problems, query).order_by("-id")
    if len(ids) <= MOST_SCORED:
        return _scored(problems, ids, query, terms)
    found = problems.filter(engine().holds_all(terms), *_phrases(terms))
    return found.order_by(_tier(query, terms), "-id")


def first_matches(problems: QuerySet[Problem], query: str, wanted: int) -> tuple[list[int], bool]:
    """The ids of at least so many of `matching`, in its order, and whether there are more.

    Its cost does not grow with the number that match.
    """
    query, wanted = _tidied(problems, query), max(wanted, MOST_SCORED)
    terms = parse(query)
    ids = _newest(problems, terms, wanted + 1)
    if not ids:
        ids = _ids_of(_with_fragments(problems, query).order_by("-id")[: wanted + 1])
    elif len(ids) <= MOST_SCORED:
        ids = _ids_of(_scored(problems, ids, query, terms))
    else:
        named = _newest(problems, terms, wanted + 1, named=True)
        exact = _ids_of(problems.filter(_is_number(query))) if _has_digit(query) else []
        ids = list(dict.fromkeys([*exact, *named, *ids]))
    return ids[:wanted], len(ids) > wanted


def first_among(problems: QuerySet[Problem], runs: Iterable[list[int]], wanted: int) -> list[int]:
    """The first so many of these ids that are of `problems`, in the order given."""
    found: list[int] = []
    for run in runs:
        start, size = 0, wanted
        while part := run[start : start + size]:
            kept = set(_ids_of(problems.filter(_one_of(part)).order_by()))
            found += [pk for pk in part if pk in kept]
            if len(found) >= wanted:
                return found[:wanted]
            start, size = start + size, 4 * size
    return found


def _tidied(problems: QuerySet[Problem], query: str) -> str:
    query = _UNSTORABLE.sub(" ", query[:LONGEST_QUERY]).strip()
    if short := _SHORT_NUMBER.fullmatch(query):
        number = f"{short[1]}-{short[2]:0>4}"
        if short[1].upper() in _project_keys() and problems.filter(has_number(number)).exists():
            return number
    return query


@prepared
def _project_keys() -> Any:
    return Project.objects.values_list(Upper("key"), flat=True)


def _newest(
    problems: QuerySet[Problem], terms: list[Term], wanted: int, *, named: bool = False
) -> list[int]:
    if not terms:
        return []
    return first_among(
        problems.filter(*_phrases(terms)), engine().newest(terms, wanted, named=named), wanted
    )


def _one_of(ids: list[int]) -> Among:
    return Among("pk", Value(listed(ids)))


def _ids_of(problems: QuerySet[Problem]) -> list[int]:
    return list(problems.values_list("pk", flat=True))


def _phrases(terms: list[Term]) -> list[Q]:
    """Checked outside the index, since PostgreSQL loses the order of words in a long report."""
    phrases = [words.phrase(term.exact) for term in terms if term.is_phrase]
    return [
        Q(*[(f"search_document__{zone}__contains", phrase) for zone in Zone], _connector=Q.OR)
        for phrase in phrases
    ]


def _scored(
    problems: QuerySet[Problem], ids: list[int], query: str, terms: list[Term]
) -> QuerySet[Problem]:
    best_first = _tier(query, terms), engine().score(terms).desc(), "-id"
    return problems.filter(_one_of(ids)).order_by(*best_first)


def _tier(query: str, terms: list[Term]) -> Case:
    # Scores alone would let a short report that repeats a word beat a long one named for it.
    tiers = [engine().named_by(terms)]
    if _has_digit(query):
        tiers.insert(0, _is_number(query))
    return Case(*(When(holds, then=rank) for rank, holds in enumerate(tiers)), default=len(tiers))


def _has_digit(query: str) -> bool:
    return any(character.isdigit() for character in query)


def _is_number(query: str) -> Q:
    """Written so that indexes can answer it."""
    return has_number(query) | Q(legacy_id__in={query, query.upper(), query.lower()})


def _with_fragments(problems: QuerySet[Problem], query: str) -> QuerySet[Problem]:
    fragments = words.fold(query).split()
    if not fragments:
        return problems.none()
    found = problems.filter(*(Q(search_document__plain__contains=each) for each in fragments))
    # This reads every report. Naming the few that match spares the count and the page that work.
    ids = list(found.order_by().values_list("pk", flat=True)[: _MOST_LISTED + 1])
    return found if len(ids) > _MOST_LISTED else problems.filter(pk__in=ids)
