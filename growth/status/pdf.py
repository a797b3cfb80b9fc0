"""A status as PDF/A."""

from collections.abc import Callable
from pathlib import Path

from growth.status.layout.blocks import Cell, Chart, Document, Gallery, TableBlock
from praca.common.types import Json
from praca.printing import pdf

TEMPLATE = Path(__file__).parent / "typst" / "status.typ"
LONGEST_TEXT = 1200


def pdf_of(document: Document, progress: Callable[[float, str], None] = lambda *_: None) -> bytes:
    """`progress` hears the share that is done, and what comes next."""
    charts = [b for each in document.sections for b in each.blocks if isinstance(b, Chart)]
    images, files = {}, {}
    for place, chart in enumerate(charts):
        progress(place / (len(charts) + 1), f"Drawing chart {place + 1} of {len(charts)}")
        files[chart.name] = f"chart-{place}.svg"
        images[files[chart.name]] = chart.draw()
    progress(len(charts) / (len(charts) + 1), "Typesetting the PDF")

    def block_of(block: TableBlock | Chart | Gallery) -> Json | None:
        if isinstance(block, Chart):
            return {"kind": "chart", "title": block.title, "file": files[block.name]}
        if isinstance(block, Gallery):
            return _gallery(block) if block.cards else None
        return _table(block) if block.shown or block.empty else None

    sections = [
        {
            "name": "campaign" if section.campaign else section.name,
            "title": section.title,
            "lead": section.lead,
            "blocks": [drawn for block in section.blocks if (drawn := block_of(block))],
        }
        for section in document.sections
    ]
    return pdf.render(TEMPLATE, vars(document) | {"sections": sections}, images)


def _gallery(gallery: Gallery) -> Json:
    cards = [
        vars(card) | {"title": card.title.text, "standing": _cell(card.standing)}
        for card in gallery.cards
    ]
    return {"kind": "gallery", "cards": cards, "note": gallery.note}


def _table(table: TableBlock) -> Json:
    more = f"{table.left_out:,} more in the workbook. " if table.left_out else ""
    return {
        "kind": "table",
        "title": table.title,
        "columns": [vars(column) for column in table.columns],
        "rows": [[_cell(cell) for cell in row] for row in table.shown],
        "empty": table.empty,
        "note": (more + _cut(table.note)).strip(),
        "headless": table.headless,
    }


def _cell(cell: Cell) -> Json:
    return {"text": _cut(cell.text), "bar": cell.bar, "mood": cell.mood}


def _cut(text: str) -> str:
    return text if len(text) <= LONGEST_TEXT else f"{text[:LONGEST_TEXT]}… (more in the workbook)"
