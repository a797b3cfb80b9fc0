"""A report's Markdown texts, as typst/form.typ draws them."""

from collections.abc import Collection, Iterable
from typing import Any

from praca.common.markdown import Node, image_as_text
from praca.printing.blocks import Block, Pair, filled, pairs
from praca.problems.markdown import WithLongTexts, photos_for, tree_of
from praca.problems.models import Attachment, Problem


def image_name(photo: Attachment) -> str:
    return f"{photo.sha256}.jpg"


def formatted(
    problem: Problem, row: WithLongTexts, shown: Iterable[Pair], images: Collection[str]
) -> list[Any]:
    """Gives the label and text of each Markdown field its tree, as a third part."""
    trees = {pairs(row, [name])[0]: tree_of(row, name) for name in row.markdown}
    photos = {name: image_name(photo) for name, photo in photos_for(problem, row).items()}
    files = {name: file for name, file in photos.items() if file in images}
    return [
        (*pair, _with_files(tree, files)) if (tree := trees.get(pair)) else pair for pair in shown
    ]


def _with_files(nodes: list[Node], files: dict[str, str]) -> list[Node]:
    def placed(node: Node) -> Node:
        if node["kind"] != "image":
            return node | {"children": _with_files(node["children"], files)}
        file = files.get(node["target"])
        return node | {"file": file} if file else image_as_text(node)

    return [placed(node) for node in nodes]


def summary(problem: Problem, names: Iterable[str], images: Collection[str] = ()) -> list[Block]:
    """Those of these fields that are filled in or ticked. No block, if there are none."""
    shown = [name for name in names if getattr(problem, name) is not False]
    block = filled(formatted(problem, problem, pairs(problem, shown), images))
    return [block] if block["pairs"] else []
