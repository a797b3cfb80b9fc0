"""Which rows of a log are records that earlier imports made, though the log was edited since.

Rows are compared by their values alone, so columns may be added, renamed or mapped another way.
docs/guide/importing.md gives the rules.
"""

from collections import Counter, OrderedDict, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property, partial
from itertools import chain, islice

from praca.exchange.cells import name_key
from praca.exchange.same_value import likeness

# The reason that an import gives for each of its writes, with its number.
BY_AN_IMPORT = r"^Import ([0-9]+):"
_IDENTIFIERS = {
    name_key(f"{noun} {word}")
    for noun in ("", "run", "test", "record", "case", "firing", "flight", "launch", "shot")
    for word in ("id", "no", "nr", "number", "key", "ref", "")
} - {"", "test", "case"}
_NEARLY_ALL = 0.8
_MOST_CANDIDATES = 60  # For one record, or a day of 10,000 runs would take minutes.


@dataclass(frozen=True, eq=False)
class LogRow:
    """A row of the file, or a record that an earlier import made."""

    key: int  # Its line, or its id.
    day: date
    outcome: str
    unit: str
    cells: Mapping[str, str]  # All else that it says, by name.
    timed: bool = False  # Whether the file gives its time of day, which no record keeps.
    void: bool = False
    source: int = 0  # The number of the import that made it.

    @cached_property
    def values(self) -> frozenset[str]:
        return frozenset(value.casefold() for _, value in likeness(self.cells))

    @cached_property
    def identifier(self) -> str:
        named = (name for name in self.cells if name_key(name.replace("#", " no")) in _IDENTIFIERS)
        return self.cells[name].casefold() if (name := min(named, default="")) else ""


Pair = tuple[LogRow, LogRow]  # The row, and the record.


@dataclass
class Matches:
    certain: list[Pair] = field(default_factory=list)
    doubtful: list[Pair] = field(default_factory=list)
    missing: list[LogRow] = field(default_factory=list)  # Records of this log that have no row.


def match_rows(
    rows: list[LogRow],
    records: list[LogRow],
    *,
    first_day: date,
    unchanged: Counter[int],
    skipped: Mapping[int, int],
) -> Matches:
    """Rows that get no pair are new.

    Rows and records that are letter for letter the same are left out of both lists. `unchanged`
    counts those by import, and `skipped` says how many rows each import found there already.
    """
    own, near = _relation_to_imports(rows, records, unchanged, skipped)
    pool, ours = _Pool(rows), [each for each in records if each.source in own]
    matches = Matches(
        pool.take(ours, _AGREEING, _IDENTIFIED, _OTHER_OUTCOME, _SAME_OUTCOME, _SAME_DAY)
    )
    missing = _missing_inside([each for each in pool.left(ours) if not each.void], first_day)
    matches.doubtful += pool.take(
        missing, _MOVED, _MOVED_WITH_OTHER_OUTCOME, _Rule(lambda row: row.outcome)
    )
    matches.missing = pool.left(missing)
    matches.doubtful += pool.take(_repeated(pool, records, own, unchanged), _SAME_OUTCOME)
    others = [each for each in records if each.source in near]
    known = {each.identifier for each in records}

    def could_be(row: LogRow, record: LogRow) -> bool:
        return not _told_apart(row, record, known)

    rules = (_Rule(group, could_be) for group in (_by_day_and_outcome, _by_day))
    matches.doubtful += pool.take(others, *rules, _IDENTIFIED)
    return matches


def _repeated(
    pool: "_Pool", records: list[LogRow], own: set[int], unchanged: Counter[int]
) -> list[LogRow]:
    """The records of other imports whose days and outcomes nearly all come again in the file.

    That is another bench on the same plan, or this log with a whole column rewritten.
    """
    others = [each for each in records if each.source not in own]
    made = unchanged + Counter(each.source for each in others)
    again = Counter(pair[1].source for pair in pool.copy().take(others, _SAME_OUTCOME))
    whole = {number for number, count in again.items() if count >= _NEARLY_ALL * made[number]}
    several = sum(again[number] for number in whole) > 1
    return [each for each in others if several and each.source in whole]


def _shared(row: LogRow, record: LogRow) -> int:
    return len(row.values & record.values)


def _closeness(record: LogRow, row: LogRow) -> tuple[int, int]:
    return _shared(row, record), -len(row.values)


def _agree(row: LogRow, record: LogRow) -> bool:
    """Whether one's values are a subset of the other's, as after a column was added."""
    return row.values <= record.values or record.values <= row.values


def _only_the_time_differs(row: LogRow, record: LogRow) -> bool:
    return row.timed and row.outcome == record.outcome and row.cells == record.cells


def _told_apart(row: LogRow, record: LogRow, identifiers: set[str]) -> bool:
    return bool(
        (row.unit and record.unit and row.unit != record.unit)
        or (row.identifier and record.identifier and row.identifier not in identifiers)
        or _only_the_time_differs(row, record)
    )


@dataclass(frozen=True)
class _Rule:
    group: Callable[[LogRow], Hashable]  # Only rows of one group are compared. None is no group.
    accepts: Callable[[LogRow, LogRow], bool] = lambda row, record: True


def _by_day(row: LogRow) -> Hashable:
    return row.day


def _by_day_and_outcome(row: LogRow) -> Hashable:
    return row.day, row.outcome


_AGREEING = _Rule(_by_day_and_outcome, _agree)
_OTHER_OUTCOME = _Rule(
    _by_day, lambda row, record: _agree(row, record) and _shared(row, record) > 0
)
_SAME_OUTCOME = _Rule(_by_day_and_outcome)
_SAME_DAY = _Rule(_by_day)
# An identifier alone could be a row's place in its file.
_IDENTIFIED = _Rule(
    lambda row: row.identifier or None,
    lambda row, record: row.day == record.day or (_agree(row, record) and _shared(row, record) > 1),
)
_SIMILAR = _Rule(_by_day_and_outcome, lambda row, record: _shared(row, record) > 0)
_MOVED = _Rule(lambda row: row.outcome, _agree)
_MOVED_WITH_OTHER_OUTCOME = _Rule(
    lambda row: True, lambda row, record: _agree(row, record) and _shared(row, record) > 1
)


def imports_by_log(made: Counter[int], skipped: Mapping[int, int]) -> list[list[int]]:
    """The imports, by their log. One that skipped as many rows as a log had goes on from it."""
    logs: list[list[int]] = []
    by_size: dict[int, list[int]] = {}
    for number in sorted(made):
        size = skipped.get(number, 0)
        if not (log := by_size.pop(size, None)):
            logs.append(log := [])
        log.append(number)
        by_size[size + made[number]] = log
    return logs


def _relation_to_imports(
    rows: list[LogRow], records: list[LogRow], unchanged: Counter[int], skipped: Mapping[int, int]
) -> tuple[set[int], set[int]]:
    """The imports that were of this very log, and those that may have been."""
    pairs = _Pool(rows).take(records, _AGREEING, _IDENTIFIED, _SIMILAR)
    pairs = [(row, record) for row, record in pairs if not _only_the_time_differs(row, record)]
    found = unchanged + Counter(record.source for _, record in pairs)
    made = unchanged + Counter(record.source for record in records)
    # A bare pass on one day, in two files, is too little to go by.
    agreeing = [pair for pair in pairs if _agree(*pair) and pair[0].outcome == pair[1].outcome]
    several_days = len({row.day for row, _ in agreeing}) > 1
    shown = {*unchanged} | {pair[1].source for pair in agreeing if several_days or _shared(*pair)}
    own, near = set[int](), set[int]()
    for log in imports_by_log(made, skipped):
        in_file, size = (sum(each[number] for number in log) for each in (found, made))
        if shown.intersection(log) and 2 * in_file >= size:
            own.update(log)
        elif in_file or skipped.get(log[0]):
            near.update(log)
    # Once the file is known for one log, it has nothing to do with another bench's.
    return own, near if own else set(made)


def _missing_inside(missing: list[LogRow], first: date) -> list[LogRow]:
    """The missing records, less any several that predate the file: the log's top was cut off."""
    older = [record for record in missing if record.day < first]
    return [each for each in missing if each.day >= first] if len(older) > 1 else missing


class _Pool:
    """The rows that have no pair yet."""

    def __init__(self, rows: Iterable[LogRow]) -> None:
        self._rows, self._paired = dict.fromkeys(rows), set[LogRow]()

    def copy(self) -> "_Pool":
        return _Pool(self._rows)

    def left(self, records: list[LogRow]) -> list[LogRow]:
        return [each for each in records if each not in self._paired]

    def take(self, records: list[LogRow], *rules: _Rule) -> list[Pair]:
        return [pair for rule in rules for pair in self._by_rule(self.left(records), rule)]

    def _by_rule(self, records: list[LogRow], rule: _Rule) -> Iterator[Pair]:
        holding: dict[Hashable, OrderedDict[LogRow, None]] = defaultdict(OrderedDict)

        def keys(row: LogRow) -> list[Hashable]:
            return [(rule.group(row), value) for value in (*sorted(row.values), None)]

        for row in self._rows if records else ():
            for key in keys(row) if rule.group(row) is not None else ():
                holding[key][row] = None
        # Those that say most choose first, and look first among the rows of their rarest value.
        for record in sorted(records, key=lambda each: -len(each.values)):
            lists = sorted((holding.get(key, ()) for key in keys(record)), key=len)
            near = islice(chain.from_iterable(lists), _MOST_CANDIDATES)
            best = max(
                (row for row in near if rule.accepts(row, record)),
                key=partial(_closeness, record),
                default=None,
            )
            if best is not None:
                for key in keys(best):
                    del holding[key][best]
                del self._rows[best]
                self._paired.add(record)
                yield best, record
