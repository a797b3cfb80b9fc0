"""What a status is laid out in. The page, the PDF and the workbook each draw these same blocks."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.urls import reverse

from growth.methods.percent import percent, stated_percent
from growth.methods.verdict import MET, SHORT, VERDICTS
from praca.common.types import Json
from praca.common.wording import several as several

NOTHING = "–"


@dataclass(frozen=True)
class Cell:
    text: str
    value: float | datetime.date | None = None  # For a spreadsheet to calculate with.
    url: str = ""
    bar: float | None = None  # Its length, from 0 to 1.
    mood: str = ""  # "good", "caution" or "bad". The text must say it too.

    @property
    def bar_width(self) -> str:
        return f"{100 * (self.bar or 0):.1f}%"


@dataclass(frozen=True)
class TableColumn:
    label: str
    width: float = 1  # Its share of a printed page.
    kind: str = "text"  # Or key, number or bar.


@dataclass(frozen=True)
class TableBlock:
    """Tables of one name share a sheet of the workbook, which holds every row."""

    name: str
    title: str
    columns: Sequence[TableColumn]
    rows: Sequence[Sequence[Cell]]
    empty: str = ""  # With no rows and no words for that, it is left out.
    note: str = ""
    most: int = 150
    last_row: Sequence[Cell] = ()  # Shown however many rows are left out.
    headless: bool = False

    @property
    def shown(self) -> list[Sequence[Cell]]:
        return [*self.rows[: self.most], *filter(None, [self.last_row])]

    @property
    def left_out(self) -> int:
        return max(len(self.rows) - self.most, 0)

    @property
    def whole(self) -> "TableBlock":
        return replace(self, most=len(self.rows))


@dataclass(frozen=True)
class Chart:
    name: str
    title: str
    draw: Callable[[], bytes]
    inches: tuple[float, float]


@dataclass(frozen=True)
class Card:
    title: Cell
    standing: Cell
    goal: str
    caption: str
    svg: str  # Made of numbers alone, so it is safe in a page.


@dataclass(frozen=True)
class Gallery:
    """Small pictures side by side. A workbook leaves it out."""

    cards: Sequence[Card]
    note: str


@dataclass(frozen=True)
class Section:
    name: str
    title: str
    blocks: Sequence[TableBlock | Chart | Gallery]
    lead: str = ""
    campaign: str = ""  # The key of the one that it is about.


@dataclass(frozen=True)
class Document:
    title: str
    marking: str
    edition: str
    about: str
    ready: bool
    verdict: str
    reasons: Sequence[str]
    advice: str
    sections: Sequence[Section]

    def chart(self, name: str) -> Chart | None:
        blocks = (block for section in self.sections for block in section.blocks)
        return next((b for b in blocks if isinstance(b, Chart) and b.name == name), None)


def facts_table(
    name: str, title: str, rows: Sequence[tuple[str, Cell]], note: str = ""
) -> TableBlock:
    columns = TableColumn("What", 2), TableColumn("Value", 5)
    pairs = [[Cell(label), cell] for label, cell in rows]
    return TableBlock(name, title, columns, pairs, note=note, headless=True)


def number_column(label: str, width: float = 1) -> TableColumn:
    return TableColumn(label, width, "number")


def chance(value: float | None, goal: float | None = None) -> Cell:
    return Cell(NOTHING) if value is None else Cell(percent(value, goal=goal), value)


def stated(value: float) -> Cell:
    return Cell(stated_percent(value), value)


def verdict_of(campaign: Json) -> str:
    """A report of format 1 said only whether the goal was met."""
    return campaign.get("verdict") or (MET if campaign["meets_goal"] else SHORT)


def standing(campaign: Json) -> Cell:
    if not campaign["current"]:
        return Cell("Not current", mood="bad")
    words, mood = VERDICTS[verdict_of(campaign)]
    return Cell(words, mood=mood)


def count(value: float | None, url: str = "", **more: Any) -> Cell:
    if value is None:
        return Cell(NOTHING)
    return Cell(f"{value:,.15g}", value, url if value else "", **more)


def day(date: str | None) -> Cell:
    return Cell(date, datetime.date.fromisoformat(date)) if date else Cell(NOTHING)


class Links:
    """The addresses of one project's records. Each route is resolved once, as rows are many."""

    def __init__(self, status: Json) -> None:
        self.project, self._starts = status["project"]["key"], dict[str, str]()

    def page(self, route: str) -> str:
        return reverse(route, args=[self.project])

    def url(self, route: str, name: object) -> str:
        if route not in self._starts:
            self._starts[route] = reverse(route, args=[self.project, 0]).removesuffix("0/")
        return f"{self._starts[route]}{name}/"

    def cell(self, route: str, name: object, text: str = "") -> Cell:
        return Cell(text or str(name), url=self.url(route, name))
