"""Draws the tree of `praca.common.markdown` as HTML."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from django.utils.html import escape, format_html
from django.utils.safestring import SafeString

from praca.common.markdown import Node, image_as_text

_AROUND = {
    "paragraph": "<p>{}</p>",
    "heading": "<h3>{}</h3>",
    "strong": "<strong>{}</strong>",
    "em": "<em>{}</em>",
    "list": "<ul>{}</ul>",
}


@dataclass(frozen=True)
class HtmlWriter:
    images: Mapping[str, str]  # Addresses, by the names that the text may use.
    words: Callable[[str], SafeString] = escape  # Escapes running text, and may add links.

    def write(self, nodes: list[Node]) -> SafeString:
        return SafeString("".join(map(self._node, nodes)))

    def _node(self, node: Node) -> SafeString:
        kind, text, children = node["kind"], node["text"], node["children"]
        match kind:
            case "text":
                return self.words(text)
            case "break":
                return SafeString("<br>")
            case "code":
                return format_html("<code>{}</code>", text)
            case "fence":
                return format_html("<pre>{}</pre>", text)
            case "item":
                inside = self.write(children)
                return format_html("<li><span>{}</span> <div>{}</div></li>", text, inside)
            case "link":
                label = replace(self, words=escape).write(children) or node["target"]
                link = '<a href="{0}" title="{0}" rel="noreferrer nofollow">{1}</a>'
                return format_html(link, node["target"], label)
            case "image":
                if node["target"] not in self.images:
                    return escape(image_as_text(node)["text"])
                image = '<img src="{}" alt="{}" loading="lazy">'
                return format_html(image, self.images[node["target"]], text or node["target"])
            case "table":
                head, *body = children
                return format_html(
                    '<div class="scroll" tabindex="0"><table><thead>{}</thead><tbody>{}</tbody>'
                    "</table></div>",
                    self._row(head, "th"),
                    SafeString("".join(self._row(row, "td") for row in body)),
                )
        return format_html(_AROUND[kind], self.write(children))

    def _row(self, row: Node, tag: str) -> SafeString:
        cells = (
            format_html(
                '<{0} class="{1}">{2}</{0}>',
                tag if cell["children"] else "td",
                cell["align"],
                self.write(cell["children"]),
            )
            for cell in row["children"]
        )
        return SafeString(f"<tr>{''.join(cells)}</tr>")
