"""SVG that a browser and the PDF draw alike. Lengths are points, on the width of an A4 form."""

import unicodedata
from collections.abc import Callable, Iterable, Iterator
from html import escape
from typing import NamedTuple

from praca.problems.choices import CauseState

WIDTH = 510
FONT_SIZE = 7.2
LINE = 9
PADDING = 3.5
INK, QUIET, EDGE = "#1c2630", "#566370", "#6d7a88"

# Turns a text into what can be drawn.
Cleaner = Callable[[str], str]


class Look(NamedTuple):
    fill: str
    edge: str
    ink: str = INK
    thickness: float = 0.6


TOP = Look("#16283c", "#16283c", "#ffffff")
LOOKS: dict[str, Look] = {
    CauseState.OPEN: Look("#ffffff", EDGE),
    CauseState.RULED_OUT: Look("#eef0f2", "#aab4be", QUIET),
    CauseState.CONTRIBUTING: Look("#fdf3d8", "#734d00"),
    CauseState.ROOT: Look("#fceae8", "#a3211a", thickness=1.6),
}


class Line(NamedTuple):
    text: str
    bold: bool = False


class Drawing(NamedTuple):
    svg: str
    alt: str


def _ems(character: str) -> float:
    """A little more than its width in DejaVu Sans, which is wider than most fonts."""
    if character in "iljI.,:;'!|()ftr- ":
        return 0.38
    if character in "mwMW@%" or unicodedata.east_asian_width(character) in "WF":
        return 1.02
    return 0.64 if character.isascii() and not character.isupper() else 0.76


def wrapped(text: str, width: float, bold: bool = False) -> list[Line]:
    """A word that is wider than a line breaks inside."""
    room = width / FONT_SIZE / (1.13 if bold else 1)
    lines, used = [""], 0.0
    for word in _pieces(text.split(), room):
        wide = sum(map(_ems, word))
        if lines[-1] and used + wide > room:
            lines.append("")
            used = 0
        lines[-1] += f"{word} "
        used += wide + _ems(" ")
    return [Line(line.rstrip(), bold) for line in lines]


def _pieces(words: Iterable[str], room: float) -> Iterator[str]:
    for word in words:
        piece, used = "", 0.0
        for character in word:
            if piece and used + _ems(character) > room:
                yield piece
                piece, used = "", 0
            piece, used = piece + character, used + _ems(character)
        yield piece


def box_height(lines: list[Line]) -> float:
    return len(lines) * LINE + 2 * PADDING


class Canvas:
    def __init__(self) -> None:
        self._parts: list[str] = []

    def line(self, *points: tuple[float, float], thickness: float = 0.7) -> None:
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        self._parts.append(
            f'<polyline points="{path}" fill="none" stroke="{EDGE}" stroke-width="{thickness}"/>'
        )

    def text(self, x: float, top: float, lines: list[Line], ink: str = INK) -> None:
        for place, line in enumerate(lines):
            y, weight = top + place * LINE + FONT_SIZE, "bold" if line.bold else "normal"
            self._parts.append(
                f'<text x="{x:.1f}" y="{y:.1f}" fill="{ink}" font-weight="{weight}">'
                f"{escape(line.text)}</text>"
            )

    def box(self, x: float, y: float, width: float, lines: list[Line], look: Look) -> None:
        self._parts.append(
            f'<rect x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{box_height(lines):.1f}" '
            f'rx="2" fill="{look.fill}" stroke="{look.edge}" stroke-width="{look.thickness}"/>'
        )
        self.text(x + PADDING, y + PADDING, lines, look.ink)

    def finish(self, height: float, alt: str) -> Drawing:
        svg = (
            f'<svg xmlns="http://www.w3.org/2000/svg" class="chart" role="img" '
            f'aria-label="{escape(alt)}" viewBox="-1 -1 {WIDTH + 2} {height + 2:.1f}" '
            f'font-family="DejaVu Sans" font-size="{FONT_SIZE}">{"".join(self._parts)}</svg>'
        )
        return Drawing(svg, alt)
