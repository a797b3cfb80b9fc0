"""The causes as a fishbone: a rib for each cause at the top, with six to a drawing."""

import math
from typing import NamedTuple

from praca.causes.drawing.canvas import (
    LINE,
    LOOKS,
    PADDING,
    QUIET,
    TOP,
    WIDTH,
    Canvas,
    Cleaner,
    Drawing,
    Line,
    box_height,
    wrapped,
)
from praca.problems.cause_tree import Branch, CauseTree
from praca.problems.choices import CauseState

RIBS = 6
_HEAD, _SLANT, _STEP, _MOST_STEPS, _LEAST_RIB = 84, 16, 6, 4, 24
_COLUMN = (WIDTH - _HEAD - 6) / (RIBS / 2)
_ROOM = _COLUMN - _SLANT - 10
_SPACE = 4  # Between twigs, and at the ends of a rib.


class _Twig(NamedTuple):
    lines: list[Line]
    indent: float
    ink: str

    @property
    def height(self) -> float:
        return len(self.lines) * LINE + _SPACE


class _Rib(NamedTuple):
    branch: Branch
    label: list[Line]
    twigs: list[_Twig]

    @property
    def height(self) -> float:
        twigs = sum(twig.height for twig in self.twigs)
        return box_height(self.label) + max(twigs + 2 * _SPACE, _LEAST_RIB)


def _words(branch: Branch, clean: Cleaner) -> str:
    state = "" if branch.state == CauseState.OPEN else f" ({branch.state_label.lower()})"
    return clean(branch.node.text) + state


def _twig(branch: Branch, clean: Cleaner) -> _Twig:
    indent, look = min(branch.depth - 2, _MOST_STEPS) * _STEP, LOOKS[branch.state]
    lines = wrapped(_words(branch, clean), _ROOM - indent, bold=branch.is_found)
    return _Twig(lines, indent, look.edge if branch.is_found else look.ink)


def _rib(top: Branch, tallest: float, clean: Cleaner) -> _Rib:
    """Short of room, it keeps first the causes that were found, with those that they explain."""
    label = wrapped(_words(top, clean), _COLUMN - 8 - 2 * PADDING, bold=True)
    twigs = {branch: _twig(branch, clean) for branch in top.walk() if branch is not top}
    room, kept = tallest - box_height(label) - 2 * _SPACE, set()
    for branch in sorted(twigs, key=lambda each: not any(b.is_found for b in each.walk())):
        if (room := room - twigs[branch].height) >= 0:
            kept.add(branch)
    shown = [twig for branch, twig in twigs.items() if branch in kept]
    if left_out := len(twigs) - len(kept):
        shown.append(_Twig([Line(f"and {left_out} more")], 0, QUIET))
    return _Rib(top, label, shown)


def fishbone_drawings(
    tree: CauseTree, tallest: float = math.inf, clean: Cleaner = str
) -> list[Drawing]:
    """A rib that would make a drawing taller than `tallest` says how many causes it leaves out."""
    ribs = [_rib(top, tallest / 2, clean) for top in tree.tops]
    title = clean(f"{tree.problem} {tree.problem.title}")
    return [_drawing(title, ribs[start : start + RIBS]) for start in range(0, len(ribs), RIBS)]


def _drawing(title: str, ribs: list[_Rib]) -> Drawing:
    canvas, head = Canvas(), wrapped(title, _HEAD - 2 * PADDING, bold=True)
    half, reach = math.ceil(len(ribs) / 2), box_height(head) / 2
    upper, lower = ribs[:half], ribs[half:]
    spine, below = (max([reach, *(rib.height for rib in side)]) for side in (upper, lower))
    canvas.line((0, spine), (WIDTH - _HEAD, spine), thickness=2)
    canvas.box(WIDTH - _HEAD, spine - reach, _HEAD, head, TOP)
    for column, rib in enumerate(upper):
        _draw_rib(canvas, rib, column * _COLUMN, spine, label_at=0)
    for column, rib in enumerate(lower):
        _draw_rib(canvas, rib, column * _COLUMN, spine, spine + below - box_height(rib.label))
    return canvas.finish(spine + below, f"Fishbone. {title}")


def _draw_rib(canvas: Canvas, rib: _Rib, x: float, spine: float, label_at: float) -> None:
    tip = label_at + box_height(rib.label) if label_at < spine else label_at
    foot = x + _COLUMN - 2
    canvas.line((foot - _SLANT, tip), (foot, spine), thickness=1.2)
    canvas.box(x, label_at, _COLUMN - 8, rib.label, LOOKS[rib.branch.state])
    y = min(tip, spine) + _SPACE
    for twig in rib.twigs:
        canvas.text(x + twig.indent, y, twig.lines, twig.ink)
        y += twig.height
        under = y - _SPACE + 1
        joins = foot - _SLANT * (under - spine) / (tip - spine)
        canvas.line((x + twig.indent, under), (joins, under), thickness=0.4)
