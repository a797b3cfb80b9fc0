"""The generated pages. Each is written by hand down to the marker, and generated below it."""

from pathlib import Path

from doctools import calculators, commands, routes, settings, steps

DOCS = Path(__file__).parents[1] / "docs"
MARKER = "<!-- `make docs` writes the rest of this page from the code. -->"
GENERATORS = {
    DOCS / "guide/workflow.md": steps.blocks,
    DOCS / "reference/calculators.md": calculators.blocks,
    DOCS / "reference/commands.md": commands.blocks,
    DOCS / "reference/routes.md": routes.blocks,
    DOCS / "reference/settings.md": settings.blocks,
}


def regenerated(page: Path) -> str:
    introduction = page.read_text(encoding="utf-8").partition(MARKER)[0].rstrip()
    return "\n\n".join([introduction, MARKER, *GENERATORS[page]()]) + "\n"
