"""The SQL in which FTS5 and PostgreSQL differ. Each engine gives expressions over reports."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

from django.db import connection
from django.db.models import BooleanField, F, FloatField, Func, Q, Value
from django.db.models.expressions import RawSQL

from praca.search.terms import Term

_FIRST_RUN = 2000


def _sql(template: str, output: Any, *arguments: Any) -> Func:
    """`template` has one {} for each argument."""
    before, *between, after = template.split("{}")
    (joiner,) = between or [""]
    return Func(
        *arguments,
        template=f"{before}%(expressions)s{after}",
        arg_joiner=joiner,
        output_field=output,
    )


def _ids(sql: str, *values: Any) -> list[int]:
    with connection.cursor() as cursor:
        cursor.execute(sql, values)
        return [pk for (pk,) in cursor.fetchall()]


def _in_two_runs(sql: str, *values: Any) -> Iterator[list[int]]:
    """The first is nearly always enough, and spares sorting and sending the rest."""
    yield (first := _ids(f"{sql} LIMIT {_FIRST_RUN}", *values))
    if len(first) == _FIRST_RUN:
        given = set(first)
        yield [pk for pk in _ids(sql, *values) if pk not in given]


class Fts5:
    _MATCHES = "SELECT rowid FROM search_index WHERE search_index MATCH %s"
    # Asking FTS5 for one row's score repeats the whole search. The LIMIT keeps the inner query
    # apart, so that SQLite runs it once and indexes its answer.
    _SCORE = (
        "(SELECT score FROM (SELECT rowid AS report, -bm25(search_index, 10, 2, 1) AS score"
        " FROM search_index WHERE search_index MATCH {} LIMIT -1) WHERE report = {})"
    )

    def vector(self, zones: Iterable[str]) -> str | None:
        return None

    def holds_all(self, terms: list[Term]) -> Any:
        return self._matches(self._query(terms, " AND "))

    def holds_any(self, terms: list[Term]) -> Any:
        return self._matches(self._query(terms, " OR "))

    def named_by(self, terms: list[Term]) -> Any:
        return self._matches(self._naming(terms))

    def newest(self, terms: list[Term], wanted: int, *, named: bool = False) -> Iterator[list[int]]:
        """The ids of the reports of every project that hold the terms, newest first, in runs."""
        query = self._naming(terms) if named else self._query(terms, " AND ")
        sql = f"{self._MATCHES} AND rowid < %s ORDER BY rowid DESC LIMIT %s"
        found = [2**62]
        while found := _ids(sql, query, found[-1], max(wanted, 5000)):
            yield found

    def likeliest(self, weights: dict[str, float]) -> Iterator[list[int]]:
        """The ids of all that hold any of these tokens, the likeliest twin first, in runs."""
        query = self._query([Term((token,)) for token in weights], " OR ")
        sql = f"{self._MATCHES} ORDER BY bm25(search_index, 10, 2, 1), rowid DESC"
        return _in_two_runs(sql, query)

    def _naming(self, terms: list[Term]) -> str:
        return f"names: ({self._all(t for term in terms for t in term.exact)})"

    def score(self, terms: list[Term], *, of_any: bool = False) -> Any:
        query = self._query(terms, " OR " if of_any else " AND ")
        return _sql(self._SCORE, FloatField(), Value(query), F("pk"))

    def _matches(self, query: str) -> Q:
        return Q(pk__in=RawSQL(self._MATCHES, [query]))

    def _all(self, tokens: Iterable[str]) -> str:
        return " AND ".join(f'"{token}"' for token in tokens)

    def _query(self, terms: list[Term], joiner: str) -> str:
        return joiner.join(_either(term, self._all, '"{}"*', " OR ") for term in terms)


class Tsvector:
    _MOST_BYTES = 1_000_000  # PostgreSQL refuses a longer vector, and the write with it.
    _LAST_POSITION = 16_383
    _MOST_POSITIONS = 8  # Further repeats add under 1% to a word's score.
    # Both as the indexes have them. A block is 8,192 ids; with it, an index gives just the newest.
    _NAMES, _BLOCK_BITS = "ts_filter(vector, '{a}')", 13

    def vector(self, zones: Iterable[str]) -> str | None:
        places: dict[str, list[str]] = {}
        position = size = 0
        for weight, zone in zip("ACD", zones, strict=True):
            for token in zone.split():
                position = min(position + 1, self._LAST_POSITION)
                if len(places.get(token, ())) < self._MOST_POSITIONS and size < self._MOST_BYTES:
                    size += 2 if token in places else len(token.encode()) + 5
                    places.setdefault(token, []).append(f"{position}{weight}")
        return " ".join(f"'{token}':{','.join(at)}" for token, at in places.items())

    def holds_all(self, terms: list[Term]) -> Any:
        return self._matches(self._query(terms, " & "))

    def holds_any(self, terms: list[Term]) -> Any:
        return self._matches(self._query(terms, " | "))

    def named_by(self, terms: list[Term]) -> Any:
        named = f"SELECT problem_id FROM search_document WHERE {self._NAMES} @@ %s::tsquery"
        return Q(pk__in=RawSQL(named, [self._naming(terms)]))

    def newest(self, terms: list[Term], wanted: int, *, named: bool = False) -> Iterator[list[int]]:
        query = self._naming(terms) if named else self._query(terms, " & ")
        sql = (
            f"SELECT problem_id FROM search_document WHERE {self._NAMES if named else 'vector'}"
            f" @@ %s::tsquery AND ARRAY[problem_id >> {self._BLOCK_BITS}] && %s::bigint[]"
        )
        (last,) = _ids("SELECT coalesce(max(problem_id), 0) FROM search_document")
        blocks, size = list(range(last >> self._BLOCK_BITS, -1, -1)), 2
        while blocks:
            yield (found := sorted(_ids(sql, query, blocks[:size]), reverse=True))
            # Each query costs much the same, so the next is sized to be the last.
            blocks, size = blocks[size:], size * max(3, 2 * wanted // (len(found) + 1))

    def likeliest(self, weights: dict[str, float]) -> Iterator[list[int]]:
        # From the index alone: `ts_rank` would unpack the vector of every report that it scores.
        holders = (
            "SELECT problem_id, %s::int weight FROM search_document WHERE vector @@ %s::tsquery"
        )
        return _in_two_runs(
            f"SELECT problem_id FROM ({' UNION ALL '.join([holders] * len(weights))}) held"
            " GROUP BY 1 ORDER BY sum(weight) DESC, 1 DESC",
            *chain(*((round(1e6 * weight), f"'{token}'") for token, weight in weights.items())),
        )

    def _naming(self, terms: list[Term]) -> str:
        return self._all(token for term in terms for token in term.exact)

    def score(self, terms: list[Term], *, of_any: bool = False) -> Any:
        score = self._rank(f"'{token}'" for term in terms for token in term.exact)
        near = [f"'{term.prefix}':*" for term in terms if term.prefix]
        near += [f"'{token}'" for term in terms for token in term.loose]
        return score + self._rank(near) / 20 if near else score

    def _rank(self, tokens: Iterable[str]) -> Any:
        # Joined by "and", they would be scored only by how close together they stand.
        arguments = F("search_document__vector"), Value(" | ".join(tokens))
        return _sql("ts_rank({}, {}::tsquery, 1)", FloatField(), *arguments)

    def _matches(self, query: str) -> Q:
        arguments = F("search_document__vector"), Value(query)
        holds = _sql("({} @@ {}::tsquery)", BooleanField(), *arguments)
        return Q(holds, search_document__isnull=False)

    def _all(self, tokens: Iterable[str]) -> str:
        return " & ".join(f"'{token}'" for token in tokens)

    def _query(self, terms: list[Term], joiner: str) -> str:
        return joiner.join(
            _either(_without_redundant_stem(term), self._all, "'{}':*", " | ") for term in terms
        )


def _without_redundant_stem(term: Term) -> Term:
    """A stem that begins with the prefix is found by it. Not for FTS5, which scores its query."""
    covered = term.prefix and term.exact[0].startswith(term.prefix)
    return replace(term, exact=()) if covered else term


def _either(term: Term, all_of: Callable[[Iterable[str]], str], prefix: str, joiner: str) -> str:
    ways = [all_of(term.exact), all_of(term.loose), term.prefix and prefix.format(term.prefix)]
    return f"({joiner.join(f'({way})' for way in ways if way)})"


def engine() -> Fts5 | Tsvector:
    return Tsvector() if connection.vendor == "postgresql" else Fts5()
