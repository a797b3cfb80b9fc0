import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from praca.exchange.errors import Faults, TableError
from praca.exchange.limits import MAX_COLUMNS, MAX_LINES, MAX_ROWS
from praca.exchange.table import distinct_names, read_table


def read(text):
    faults = Faults()
    table = read_table(
        text,
        required={"part": ("item",), "size": ()},
        optional={"long_note": ()},
        looks_like_row=lambda cells: "bolt" in cells,
        faults=faults,
    )
    faults.raise_if_any()
    return table


@pytest.mark.parametrize(
    "text",
    [
        "part,size\nbolt,3",
        "part;size\nbolt;3\n",
        "size\tpart\n3\tbolt\n",
        "sep=:\npart:size\nbolt:3\n",
        'Stock, "as counted\n\npart,7\npart;size\n;\nbolt;3\n\n',
        ' PART , Size \n "bolt",\u00a03 \n',
        "Item,size\nbolt,3\n",
        "item,part,size\nnut,bolt,3\n",
        'part,size\nbolt,="3"\n',
        "part,size\nbolt,3,\n",
        "part,size,long note\nbolt,3\n",
        'part,size,"Long\nnote"\nbolt,3,\n',
        "part,size\nbolt,3\nPart,Size\n",
    ],
)
def test_layouts(text):
    table = read(text)
    cells = [list(table.column(name).cells.values()) for name in ("part", "size", "long_note")]
    assert cells == [["bolt"], ["3"], [""]]


def test_rows_carry_the_line_on_which_they_begin():
    table = read('Title\npart,size\nnut,"3,\nor 4"\n\nbolt,5\n')
    assert table.rows == {3: ["nut", "3,\nor 4"], 6: ["bolt", "5"]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("part,size\n,\n", "no rows"),
        ("Title\npart;weight\nbolt;3\n", 'Line 2: .*"size" is missing; .*"part", "weight"'),
        ("part,size,Size\nbolt,3,4\n", "columns 2 and 3 each stand for"),
        ("bolt,2\npart,size\nbolt,3\n", "Line 1: looks like a row"),
        ('part,size,"note\nbolt,2,5"\nbolt,3\n', "Line 2: looks like a row"),
        ('part,size\nnut,"3\nbolt,4\n', "Line 2: a double quote .* not closed"),
        ('part,size\nnut,"3\nbolt,"4"\n', "Line 2: a double quote .* not closed"),
        ('part,size\nnut,"3\nbolt,4"\n', 'Line 2, column "size": .*another row, down to line 3'),
        ("part,size\nbolt,3,5\n", "Line 2: has 3 cells"),
        ("part,size,\nbolt,3,5\n", "Line 2: has 3 cells"),
        ("part,size,note\nnut,2,\nbolt,3,5,\n", "Line 3: has 4 cells"),
        pytest.param("part,size\nbolt," + "3" * 1_000_001, "longer than", id="long cell"),
        pytest.param("part,size\nbolt" + "," * MAX_COLUMNS, "more than 2000 cells", id="wide"),
        pytest.param("part,size\n" + "a,3\n" * (MAX_ROWS + 1), "250,000 rows", id="rows"),
        pytest.param("part,size\n" + "\n" * MAX_LINES, "5,000,000 lines", id="lines"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(TableError, match=message):
        read(text)


def test_the_row_limit_itself_is_allowed():
    assert len(read("part,size\n" + "a,3\n" * MAX_ROWS).rows) == MAX_ROWS


def test_no_column_name_hides_another():
    assert distinct_names(["a", "", "a", "a (2)"]) == ["a", "column 2", "a (2)", "a (2) (2)"]


CELL = st.text('aé ,;\t"\n|').map(lambda text: f"<{text}>")


@settings(derandomize=True, deadline=None)
@given(st.lists(st.lists(CELL, min_size=2, max_size=2), min_size=1), st.sampled_from(",;\t|"))
def test_written_rows_read_back(rows, delimiter):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, lineterminator="\n").writerows([["part", "size"], *rows])
    assert list(read(out.getvalue()).rows.values()) == rows
