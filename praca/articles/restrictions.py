"""Where held and scrapped articles are, and what may therefore not be installed."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.db.models import Q, Sum
from django.utils import timezone

from praca.articles.models import ArticleLine
from praca.common.models import caseless
from praca.common.orm.related import read_related_of
from praca.hardware.models import Installation, Lot
from praca.hardware.periods import ALWAYS, FOREVER, Period
from praca.hardware.structure import Holders, among
from praca.projects.models import Unit


class Carried(NamedTuple):
    line: ArticleLine
    period: Period
    through: tuple[int, ...]  # The ids of the units from the article's place up to this one.
    loose: bool = False  # A quantity from a lot, which may or may not be the line's own pieces.


def restricted_lines(project_id: int, unit: Unit | None = None) -> list[ArticleLine]:
    """Those held or scrapped. Given a `unit`, only its own and those of its item's lots."""
    lines = ArticleLine.objects.filter(project=project_id)
    if unit:
        lines = lines.filter(Q(unit=unit) | Q(lot__item=unit.item_id))
    if not (found := list(lines.held() | lines.scrapped())):
        return []
    read_related_of(found, "unit__item", "lot__item", "release", "problem")
    return found


def carriers(lines: Sequence[ArticleLine]) -> dict[int, list[Carried]]:
    """By unit, the lines whose article it is, or has held at some time."""
    starts = list(_starts(lines))
    holders, found = Holders({start.through[0] for start in starts}), defaultdict(list)
    for start in starts:
        found[start.through[0]].append(start)
        for stay in holders.stays_of(start.through[0], start.period):
            above = start._replace(period=stay.period, through=start.through + stay.holders)
            found[stay.holders[-1]].append(above)
    return found


def _starts(lines: Sequence[ArticleLine]) -> Iterator[Carried]:
    of_lots: dict[Lot, list[ArticleLine]] = defaultdict(list)
    for line in lines:
        if line.unit_id:
            yield Carried(line, ALWAYS, (line.unit_id,))
        else:
            of_lots[line.lot].append(line)
    # Scrapping some of a lot says nothing of the rest.
    for lot, own in of_lots.items():
        if sum(line.quantity for line in own if line.scrapped) != lot.quantity:
            own[:] = [line for line in own if line.hold and not line.scrapped]
    if not (of_lots := {lot: own for lot, own in of_lots.items() if own}):
        return
    by_id = {lot.pk: own for lot, own in of_lots.items()}
    placed = Installation.objects.standing().filter(among("lot", by_id))
    for lot_id, parent, start, end in placed.values_list("lot", "parent", "date", "removed_on"):
        for line in by_id[lot_id]:
            yield Carried(line, Period(start, end or FOREVER), (parent,), loose=True)
    yield from _units_of(of_lots)


def _units_of(of_lots: dict[Lot, list[ArticleLine]]) -> Iterator[Carried]:
    """A unit goes with its lot, unless the report has a line for the unit itself."""
    by_code = {(lot.item_id, caseless(lot.code)): own for lot, own in of_lots.items()}
    reports = {line.problem_id for own in of_lots.values() for line in own}
    listed = ArticleLine.objects.filter(problem__in=reports, struck_out=False)
    apart = set(listed.values_list("problem", "unit"))
    units = Unit.objects.filter(item__in={item for item, _ in by_code}).exclude(lot="").order_by()
    for pk, item, code in units.values_list("pk", "item", "lot"):
        for line in by_code.get((item, caseless(code)), ()):
            if (line.problem_id, pk) not in apart:
                yield Carried(line, ALWAYS, (pk,))


def objections(project_id: int, rows: Sequence[Installation]) -> Iterator[tuple[str, str]]:
    """A field and a message for each of these installations that needs S&MA's release."""
    if not (lines := restricted_lines(project_id)) or not (rows := _placing_more(rows)):
        return
    inside, stock, today = carriers(lines), _Stock(lines, rows), timezone.localdate()
    for row in rows:
        lot = row.lot_id
        if lot and (line := stock.short(lot, row.parent_id)) and not _over_before(row, line):
            free = max(stock.free(lot, row.parent_id) or 0, 0)
            more = f"No more than {free:,} of the lot, in all," if free else "None of the lot"
            message = (
                f"{_restriction(line)}. {more} can be installed without S&MA’s signed release."
            )
            yield "quantity", message
        for each in inside.get(row.unit_id or 0, ()):
            line = each.line
            # What was taken out before today no longer goes in with the assembly.
            if each.period.end <= today or _over_before(row, line):
                continue
            if each.loose and not stock.short(line.lot.pk, each.through[0]):
                continue
            if not line.release or line.release.parent_id not in (row.parent_id, *each.through):
                yield "unit", f"{_relation(row, each)}{_restriction(line)}. {_NEEDS_RELEASE}"


_NEEDS_RELEASE = "Installing it needs S&MA’s signed release."


def _restriction(line: ArticleLine) -> str:
    verb = "is" if line.quantity == 1 else "are"
    return f"{line} {verb} {'scrapped' if line.scrapped else 'on hold'} under {line.problem}"


def _relation(row: Installation, carried: Carried) -> str:
    if carried.loose or len(carried.through) > 1:
        return f"{row.unit} has a restricted part in it: "
    return f"{row.unit} is from a restricted lot: " if carried.line.lot_id else ""


def _over_before(row: Installation, line: ArticleLine) -> bool:
    """A stay that had ended when the line was added is history, and can always be recorded."""
    return row.removed_on is not None and row.removed_on <= line.added_on


def _placing_more(rows: Sequence[Installation]) -> list[Installation]:
    """Without the corrections that put nothing where it was not recorded already."""
    stored = Installation.objects.in_bulk([row.pk for row in rows if row.pk])

    def places_more(row: Installation) -> bool:
        was = stored.get(row.pk)
        return (
            was is None
            or (row.parent_id, row.unit_id, row.lot_id) != (was.parent_id, was.unit_id, was.lot_id)
            or row.quantity > was.quantity
            or (row.removed_on is None and was.removed_on is not None)
        )

    return [row for row in rows if places_more(row)]


class _Stock:
    """Pieces of a lot cannot be told apart, so they are counted."""

    def __init__(self, lines: Sequence[ArticleLine], rows: Sequence[Installation]) -> None:
        self.lines: dict[int, list[ArticleLine]] = defaultdict(list)
        for line in lines:
            if line.lot_id:
                self.lines[line.lot_id].append(line)
        of_lots = among("lot", self.lines)
        in_place = Installation.objects.standing().filter(of_lots, removed_on=None).order_by()
        others = in_place.exclude(pk__in=[row.pk for row in rows if row.pk])
        self.used = Counter(dict(others.values_list("lot").annotate(Sum("quantity"))))
        for row in rows:
            if row.lot_id and not row.removed_on:
                self.used[row.lot_id] += row.quantity
        self.listed: Counter[int] = Counter()
        listed = ArticleLine.objects.filter(of_lots, struck_out=False).order_by()
        for lot, _, quantity in listed.values_list("lot", "problem").annotate(Sum("quantity")):
            self.listed[lot] = max(self.listed[lot], quantity)

    def _kept_from(self, lot: int, parent: int) -> list[ArticleLine]:
        lines = self.lines.get(lot, ())
        return [each for each in lines if not each.release or each.release.parent_id != parent]

    def free(self, lot: int, parent: int) -> int | None:
        """None for no limit. In a held lot of unknown size, only what is listed is known."""
        if not (kept := self._kept_from(lot, parent)):
            return None
        size = kept[0].lot.quantity
        if size is None and all(line.scrapped for line in kept):
            return None
        return int(size or self.listed[lot]) - sum(line.quantity for line in kept)

    def short(self, lot: int, parent: int) -> ArticleLine | None:
        """A line whose pieces would have to be among those installed."""
        free = self.free(lot, parent)
        return None if free is None or self.used[lot] <= free else self._kept_from(lot, parent)[0]
