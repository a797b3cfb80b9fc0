"""Markdown as a tree of plain data, which the page and the PDF both draw.

The dialect leaves out what would swallow a sign in an engineer's text: raw HTML (`<5 mm`), quotes
(`> 5 mm`), strikethrough (`~5`), backslash escapes and entities. Signed text must keep its look,
so never add a rule to it.
"""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.rules_inline import StateInline
    from markdown_it.tree import SyntaxTreeNode

# `kind`, `text` and `children`; also `target` on a link or image, and `align` on a cell.
Node = dict[str, Any]

MOST_COLUMNS = 20
_DEEPEST = 16
_MOST_TOKENS = 20_000
_RULES = ("table", "fence", "list", "heading", "newline", "backticks", "emphasis", "link", "image")
_LINKED = re.compile(r"(https?://|mailto:)\S+\Z", re.IGNORECASE)
_NOT_EMPHASIS = re.compile(r"(?<=[^\W_]|[)%°])\*+(?=[^\W_]|\(|\.\d)|_+")
_UNFORMATTED = frozenset({"paragraph", "text", "break"})
_KINDS = {
    "softbreak": "break",
    "hardbreak": "break",
    "bullet_list": "list",
    "ordered_list": "list",
    "list_item": "item",
    "code_inline": "code",
    "tr": "row",
    "th": "cell",
    "td": "cell",
}


@lru_cache(maxsize=256)
def parse(text: str) -> list[Node] | None:
    """None if it is better shown as typed: it is too intricate, or part of it would be lost."""
    from markdown_it.tree import SyntaxTreeNode

    tokens = _parser().parse(text)
    every = [*tokens, *(child for token in tokens for child in token.children or ())]
    if len(every) > _MOST_TOKENS or any(token.level > _DEEPEST for token in every):
        return None
    nodes = _children(SyntaxTreeNode(tokens))
    if any(node["kind"] == "row" and len(node["children"]) > MOST_COLUMNS for node in walk(nodes)):
        return None
    # A table drops the cells beyond its header, for one.
    shown = "".join(node["text"] + node.get("target", "") for node in walk(nodes))
    languages = "".join(t.info for t in tokens if t.type == "fence" and t.info.isalpha())
    return None if _letters(text) - _letters(shown + languages) else nodes


def has_markup(text: str) -> bool:
    """Whether it would look any different as Markdown."""
    return any(node["kind"] not in _UNFORMATTED for node in walk(parse(text) or []))


def walk(nodes: list[Node]) -> Iterator[Node]:
    for node in nodes:
        yield node
        yield from walk(node["children"])


def text_node(text: str, kind: str = "text") -> Node:
    return {"kind": kind, "text": text, "children": []}


def image_as_text(node: Node) -> Node:
    """For an image that names no photo of the record."""
    return text_node(f"![{node['text']}]({node['target']})")


def _letters(text: str) -> Counter[str]:
    return Counter(filter(str.isalnum, text))


@cache
def _parser() -> "MarkdownIt":
    from markdown_it import MarkdownIt

    class Parser(MarkdownIt):
        def normalizeLink(self, url: str) -> str:
            return url

    parser = Parser("zero").enable(_RULES)
    parser.inline.ruler.before("emphasis", "literal_marks", _literal_marks)
    return parser


def _literal_marks(state: "StateInline", silent: bool) -> bool:
    """Keeps the marks in 5*2*3 and __init__, which CommonMark would read as emphasis."""
    found = _NOT_EMPHASIS.match(state.src, state.pos, state.posMax)
    if not found:
        return False
    if not silent:
        state.pending += found[0]
    state.pos = found.end()
    return True


def _children(parent: "SyntaxTreeNode") -> list[Node]:
    return [node for child in parent.children for node in _nodes(child)]


def _nodes(source: "SyntaxTreeNode") -> list[Node]:
    kind = _KINDS.get(source.type, source.type)
    if kind in ("inline", "thead", "tbody"):
        return _children(source)
    if kind in ("text", "code", "fence"):
        return [text_node(source.content.rstrip("\n"), kind)] if source.content else []
    if kind == "image":
        return [text_node(source.content, kind) | {"target": str(source.attrs["src"])}]
    node = text_node("", kind) | {"children": _children(source)}
    if kind == "item":
        # As typed: step 7 stays step 7, and "- 5 V" keeps its sign.
        node["text"] = {"*": "•", "-": "–"}.get(source.markup) or source.info + source.markup
    elif kind == "cell":
        node["align"] = str(source.attrs.get("style", "left")).rpartition(":")[2]
    elif kind == "link":
        target = str(source.attrs["href"])
        if not _LINKED.match(target):
            return [text_node("["), *node["children"], text_node(f"]({target})")]
        node["target"] = target
    return [node]
