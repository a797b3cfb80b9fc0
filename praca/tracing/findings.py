"""Records found in several ways. The same queries find them and say why, so the two agree."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db.models import Exists, OuterRef, Q

from praca.common.orm.ordering import ordering_of
from praca.hardware.structure import among

_MOST_NAMED = 4
_MOST_PASSED_BY_ID = 500


@dataclass(frozen=True)
class Way:
    """Each of `rows` leads to a record through its field `to`. `detail` fills in `says`."""

    code: str
    rows: Any
    to: str
    says: str
    detail: Any = None


@dataclass(frozen=True)
class Reason:
    code: str
    text: str


@dataclass(frozen=True)
class Finding:
    record: Any
    why: list[Reason]


def reached_by(ways: Sequence[Way]) -> Q:
    return Q(*(Q(pk__in=way.rows.values(way.to)) for way in ways), Q(pk__in=[]), _connector=Q.OR)


class Findings:
    """Those of `records` that any way leads to. A slice costs up to a query for each way."""

    def __init__(self, records: Any, ways: Sequence[Way]) -> None:
        self.records, self.ways = records, ways

    @cached_property
    def reached(self) -> list[set[int]]:
        """One query for each way: joined by OR, they would keep a database from its indexes."""
        return [set(way.rows.order_by().values_list(way.to, flat=True)) for way in self.ways]

    @cached_property
    def ids(self) -> list[int]:
        return self.in_order({pk for ids in self.reached for pk in ids if pk})

    def in_order(self, ids: Collection[int]) -> list[int]:
        """Those of these that are among `records`."""
        # Asked directly, SQLite would walk the whole project in order, and not look the ids up.
        listed = Exists(self.records.filter(pk=OuterRef("pk")))
        rows = self._with_ids(ids).filter(listed).order_by(*ordering_of(self.records))
        return list(rows.values_list("pk", flat=True))

    def _with_ids(self, ids: Collection[int]) -> Any:
        return self.records.model._base_manager.filter(among("pk", ids))

    @property
    def rows(self) -> Any:
        return self._with_ids(self.ids)

    @property
    def keys(self) -> Any:
        """For an `in` lookup. A database takes only so many parameters."""
        if len(self.ids) <= _MOST_PASSED_BY_ID:
            return self.ids
        return self.rows.values("pk")

    def __len__(self) -> int:
        return len(self.ids)

    def __getitem__(self, part: slice) -> list[Finding]:
        ids = self.ids[part]
        why = defaultdict(list)
        for way, reached in zip(self.ways, self.reached, strict=True):
            for pk, details in _details(way, reached.intersection(ids)).items():
                why[pk].append(Reason(way.code, way.says.format(_in_brief(details))))
        records = self.records.order_by().in_bulk(ids)
        return [Finding(records[pk], why[pk]) for pk in ids if pk in records]


def _details(way: Way, ids: set[int]) -> dict[int, list[str]]:
    if way.detail is None:
        return {pk: [] for pk in ids}
    rows = way.rows.filter(**{f"{way.to}__in": ids}).order_by("pk")
    details = defaultdict(list)
    for pk, detail in rows.values_list(way.to, way.detail):
        details[pk].append(str(detail).strip())
    return details


def _in_brief(details: list[str]) -> str:
    distinct = list(dict.fromkeys(details))
    more = len(distinct) - _MOST_NAMED
    return ", ".join(distinct[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")
