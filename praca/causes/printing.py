"""The cause tree in a PDF: drawn, and then listed with its evidence."""

from collections.abc import Iterator

from praca.causes.drawing.fishbone import fishbone_drawings
from praca.causes.drawing.tree import tree_drawings
from praca.printing import glyphs
from praca.printing.blocks import Block, drawing, heading, table
from praca.problems.cause_tree import Branch, CauseTree
from praca.problems.models import Problem

TALLEST = 600  # Points: a page, less its headings and a long marking.


def _printable(text: str) -> str:
    return glyphs.printable(text)[0]


def cause_blocks(problem: Problem) -> Iterator[Block]:
    if not (tree := CauseTree(problem).with_details()):
        return
    yield heading("Cause tree")
    for draw in (fishbone_drawings, tree_drawings) if tree.is_fishbone else (tree_drawings,):
        yield from (drawing(*each) for each in draw(tree, TALLEST, _printable))
    rows = [row for branch in tree.walk() if (row := _row(branch))]
    if rows:
        yield table({"Cause": 5, "Finding": 3, "Evidence": 6, "Action": 4.5}, rows)


def _row(branch: Branch) -> list[str] | None:
    """None where the drawing says it all."""
    node = branch.node
    evidence = _lines(node.evidence, *(f"File: {file}" for file in node.files))
    answer = _lines(
        node.action and node.action.text + (" (struck out)" if node.action.removed else ""),
        node.no_action_reason and f"None: {node.no_action_reason}",
    )
    if not (evidence or answer or branch.is_found or node.owner or _lost_in_drawing(node.text)):
        return None
    owner = node.owner and f"Owner: {node.owner}"
    finding = _lines(branch.state_label, node.get_category_display(), owner)
    return [f"{branch.number} {node.text}", finding, evidence, answer]


def _lost_in_drawing(text: str) -> bool:
    """Listing such a text makes the footer explain the codes of its characters."""
    return glyphs.printable(text)[1]


def _lines(*parts: object) -> str:
    return "\n".join(str(part) for part in parts if part)
