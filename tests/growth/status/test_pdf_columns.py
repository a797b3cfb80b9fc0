from itertools import pairwise

import pytest

from growth.status.layout.blocks import (
    Cell,
    Document,
    Section,
    TableBlock,
    TableColumn,
    number_column,
)
from growth.status.pdf import pdf_of
from tests.praca.printing.reading import Printed

# DejaVu Sans's advances, of 2,048 to the em, at a table's 8 points.
POINTS = {
    mark: 8 * units / 2048
    for marks, units in (("0123456789", 1303), (".", 651), ("%", 1946))
    for mark in marks
}


def placed_figures(pdf):
    """Each piece of text that is part of a figure, with where it starts."""
    found = []

    def note(text, page, line, *_):
        if text.strip() and set(text.strip()) <= POINTS.keys():
            found.append((text.strip(), page[4] + line[4], page[5] + line[5]))

    Printed(pdf).reader.pages[0].extract_text(visitor_text=note)
    return found


@pytest.mark.parametrize("figure", ["99.983%", "99.9913%", "99.9999991%"])
def test_figures_wider_than_their_share_stay_apart_and_on_one_line(figure):
    columns = TableColumn("Item", 6), *map(number_column, "ABC"), TableColumn("Note", 6)
    row = [Cell("Valve"), *[Cell(figure)] * 3, Cell("Invented")]
    section = Section("design", "Design", [TableBlock("Design", "", columns, [row])])
    document = Document("Status", "", "Draft", "", True, "Ready", [], "", [section])

    pieces = placed_figures(pdf_of(document))

    assert "".join(text for text, _, _ in pieces) == figure * 3
    assert len({round(y) for _, _, y in pieces}) == 1
    gaps = [
        following - x - sum(POINTS[mark] for mark in text)
        for (text, x, _), (_, following, _) in pairwise(pieces)
        if text.endswith("%")
    ]
    assert gaps == pytest.approx([7, 7], abs=0.1)  # The two cells' padding.
