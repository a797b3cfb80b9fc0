"""The causes as a tree, from left to right. What does not fit goes on in another drawing."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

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

FEWEST_COLUMNS, MOST_COLUMNS = 3, 5
_INDENT, _GAP, _BETWEEN, _WIDEST = 14, 24, 4, 290


@dataclass
class _Box:
    branch: Branch
    width: float
    lines: list[Line]
    children: list["_Box"] = field(default_factory=list)
    continued: bool = False

    @property
    def height(self) -> float:
        """With all that is drawn below it."""
        below = sum(child.height + _BETWEEN for child in self.children) - _BETWEEN
        return max(box_height(self.lines), below)

    def walk(self) -> Iterator["_Box"]:
        yield self
        for child in self.children:
            yield from child.walk()


class _Layout:
    def __init__(self, branches: list[Branch], clean: Cleaner) -> None:
        deepest = max(each.depth for top in branches for each in top.walk())
        levels = 1 + deepest - branches[0].depth
        self.columns, self.clean = min(max(levels, FEWEST_COLUMNS), MOST_COLUMNS), clean
        self.width = (WIDTH - _INDENT + _GAP) / self.columns - _GAP

    def box(self, branch: Branch, columns: int, cut: bool = False) -> _Box:
        """`columns` are those left. The last box of a line spreads over them, to save height."""
        is_last = cut or columns == 1 or not branch.children
        width = min(columns * (self.width + _GAP) - _GAP, _WIDEST) if is_last else self.width
        room = width - 2 * PADDING
        lines = wrapped(f"{branch.number} {branch.state_label}", room, bold=True)
        lines += wrapped(self.clean(branch.node.text), room)
        if is_last and branch.children:
            return _Box(branch, width, [*lines, Line("Continued →", bold=True)], continued=True)
        return _Box(branch, width, lines, [self.box(each, columns - 1) for each in branch.children])

    def draw(self, canvas: Canvas, boxes: list[_Box], start: tuple[float, float], x: float) -> None:
        """From `start`, a line goes down and then right to each box."""
        y = start[1]
        for box in boxes:
            level = y + PADDING + LINE / 2
            canvas.line((start[0], start[1] + PADDING + LINE / 2), (start[0], level), (x, level))
            canvas.box(x, y, box.width, box.lines, LOOKS[box.branch.state])
            if box.children:
                right = x + self.width
                canvas.line((right, level), (right + _GAP - 4, level))
                canvas.text(right + 2, level - LINE, [Line(box.branch.gate)], QUIET)
                self.draw(canvas, box.children, (right + _GAP - 4, y), right + _GAP)
            y += box.height + _BETWEEN


def tree_drawings(
    tree: CauseTree, tallest: float = math.inf, clean: Cleaner = str
) -> list[Drawing]:
    """`tallest` is the room for the causes in one drawing."""
    waiting, drawings = [(f"{tree.problem} {tree.problem.title}", tree.tops)], []
    while waiting:
        title, branches = waiting.pop(0)
        layout, pages, used = _Layout(branches, clean), list[list[_Box]](), math.inf
        for branch in branches:
            box = layout.box(branch, layout.columns)
            if box.height > tallest:
                box = layout.box(branch, layout.columns, cut=True)
            if not pages or used + box.height > tallest:
                pages.append([])
                used = 0
            pages[-1].append(box)
            used += box.height + _BETWEEN
        drawn = (each for boxes in pages for box in boxes for each in box.walk())
        waiting[:0] = [_continuation(each.branch) for each in drawn if each.continued]
        for place, boxes in enumerate(pages, 1):
            part = f" (part {place} of {len(pages)})" if len(pages) > 1 else ""
            drawings.append(_drawing(clean(title + part), boxes, layout))
    return drawings


def _continuation(branch: Branch) -> tuple[str, list[Branch]]:
    joined = f", joined by {branch.gate}" if branch.gate else ""
    return f"Causes of {branch.number}{joined}: {branch.node.text}", branch.children


def _drawing(title: str, boxes: list[_Box], layout: _Layout) -> Drawing:
    canvas, heading = Canvas(), wrapped(title, WIDTH - 2 * PADDING, bold=True)
    top, trunk = box_height(heading) + 2 * _BETWEEN, _INDENT / 2
    canvas.line((trunk, 0), (trunk, top + PADDING + LINE / 2))
    canvas.box(0, 0, WIDTH, heading, TOP)
    layout.draw(canvas, boxes, (trunk, top), _INDENT)
    height = top + sum(box.height + _BETWEEN for box in boxes) - _BETWEEN
    return canvas.finish(height, f"Cause tree. {title}")
