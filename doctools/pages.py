"""The reference pages. Each is written by hand down to the marker, and generated below it."""

from pathlib import Path

from doctools import calculators, commands, routes, settings

REFERENCE = Path(__file__).parents[1] / "docs/reference"
MARKER = "<!-- `make docs` writes the rest of this page from the code. -->"
GENERATORS = {
    REFERENCE / "calculators.md": calculators.blocks,
    REFERENCE / "commands.md": commands.blocks,
    REFERENCE / "routes.md": routes.blocks,
    REFERENCE / "settings.md": settings.blocks,
}


def regenerated(page: Path) -> str:
    introduction = page.read_text(encoding="utf-8").partition(MARKER)[0].rstrip()
    return "\n\n".join([introduction, MARKER, *GENERATORS[page]()]) + "\n"
