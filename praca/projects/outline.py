"""As much of the product tree as fits a page: its top levels, a branch, or what a search finds."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from django.http import Http404

from praca.projects.decorators import ProjectRequest
from praca.projects.models import Item
from praca.projects.selectors import items_holding
from praca.projects.tree import Tree
from praca.web.pages import paged

MOST_ROWS, PARTS_A_PAGE, MOST_ABOVE = 120, 60, 6

Facts = TypeVar("Facts")


@dataclass(frozen=True)
class Row:
    item: Item
    depth: int
    parts: int
    unfolded: bool
    within: Item | None = None  # For a row that a search found, what it is part of.


class Outline:
    """In the address, `at` is the id of the item to start from, and `q` the words to find."""

    def __init__(self, request: ProjectRequest) -> None:
        self.user, self.project, self.tree = request.user, request.project, Tree(request.project)
        self.words = request.GET.get("q", "").replace("\0", " ").strip()
        at = request.GET.get("at", "")
        (self.top,) = self.tree.children[None]
        if at:
            self.top = int(at) if at.isdecimal() and len(at) < 20 else 0
        if self.top not in self.tree.parents:
            raise Http404("No such item.")
        found = items_holding(self.project.items.all(), self.words).values_list("pk", flat=True)
        listed = found if self.words else self.tree.children[self.top]
        fits = not self.words and len(listed) < MOST_ROWS
        self.page = paged(request, listed, MOST_ROWS if fits else PARTS_A_PAGE)
        self._remembered: dict[Any, Any] = {}

    @cached_property
    def _unfolded(self) -> set[int]:
        """Whole levels, for as long as they fit."""
        unfolded, level = {self.top}, list(self.page)
        room = MOST_ROWS - 1 - len(level)
        while below := [part for pk in level for part in self.tree.children[pk]]:
            if (room := room - len(below)) < 0:
                break
            unfolded.update(level)
            level = below
        return unfolded

    def _places(self) -> list[tuple[int, int]]:
        """Each row's id and depth."""
        if self.words:
            return [(pk, 0) for pk in self.page]
        places, waiting = [(self.top, 0)], [(pk, 1) for pk in reversed(self.page)]
        while waiting:
            pk, depth = waiting.pop()
            places.append((pk, depth))
            if pk in self._unfolded:
                waiting += [(part, depth + 1) for part in reversed(self.tree.children[pk])]
        return places

    @cached_property
    def rows(self) -> list[Row]:
        places, tree = self._places(), self.tree
        wanted = {each for pk, _ in places for each in (pk, tree.parents[pk]) if each}
        items: dict[Any, Item] = self.project.items.in_bulk(wanted)
        return [
            Row(
                items[pk],
                depth,
                len(tree.children[pk]),
                not self.words and pk in self._unfolded,
                items.get(tree.parents[pk]) if self.words else None,
            )
            for pk, depth in places
            if pk in items
        ]

    @cached_property
    def above(self) -> list[Item]:
        """The root, and the nearest items above the top row, from the highest down."""
        ids = [] if self.words else self.tree.lineage(self.top)[:0:-1]
        ids = ids[:1] + ids[1:][-MOST_ABOVE:]
        items = self.project.items.in_bulk(ids)
        return [items[pk] for pk in ids if pk in items]

    @property
    def parts_after_page(self) -> int:
        return self.page.paginator.count - self.page.end_index()

    def once(self, read: Callable[["Outline"], Facts]) -> Facts:
        """For a panel that is drawn on every row, and reads for all of them at once."""
        if read not in self._remembered:
            self._remembered[read] = read(self)
        facts: Facts = self._remembered[read]
        return facts
