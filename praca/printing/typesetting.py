"""The call to Typst. A server makes it in a subprocess, so this module imports little."""

from functools import cache
from pathlib import Path

import typst


def typeset(root: Path, font_folder: Path, timestamp: int) -> bytes:
    return typst.compile(
        root / "main.typ",
        root=root,
        font_paths=_fonts(font_folder),
        pdf_standards="a-2b",
        timestamp=timestamp,
    )


@cache
def _fonts(folder: Path) -> typst.Fonts:
    return typst.Fonts(include_system_fonts=False, font_paths=[folder])
