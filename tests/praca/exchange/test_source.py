import contextlib
import datetime as dt
import io
import random
import zipfile

import pytest
import xlwt

from praca.exchange import workbooks
from praca.exchange.code_pages import is_plainly_western
from praca.exchange.errors import Faults, TableError
from praca.exchange.numbers import read_numbers
from praca.exchange.source import Source
from praca.exchange.table import Table
from praca.exchange.writing import write_xlsx
from tests.praca.exchange.books import ods, ods_cell, xls, xlsx

FORMATS = pytest.mark.parametrize("saved", [xlsx, xls, ods])
PARTS = [["part", "size"], ["bolt", 3]]


def read(data, **options):
    source, faults = Source(data, **options), Faults()
    header = source.header({"part": ()})
    table = Table(header, {"part": 0}, source.rows(header, lambda cells: False, faults))
    table.refuse_unusable(faults)
    faults.raise_if_any()
    return table


@FORMATS
def test_a_cell_is_read_as_what_it_means(saved):
    cells = [(123, "00000"), "00456", 7, 0.1 + 0.2, (0.9, "0%"), "Two\nlines", "Δp"]
    cells += [dt.date(2021, 6, 4), dt.datetime(2021, 9, 30, 17, 20)]
    table = read(saved(Log=[["Stock list"], [], ["part", *"abcdefgh"], [], cells]))
    assert table.rows == {
        5: [
            "00123",
            "00456",
            "7",
            "0.3",
            "90%",
            "Two\nlines",
            "Δp",
            "2021-06-04",
            "2021-09-30 17:20:00",
        ]
    }


@FORMATS
def test_a_number_cell_is_never_ambiguous(saved):
    faults, column = Faults(), read(saved(Log=[["part"], [1.234], ["2,5"]])).column("part")
    assert list(map(float, read_numbers(column, faults).values())) == [1.234, 2.5]


@FORMATS
def test_the_sheet_is_the_one_that_fits_or_is_asked_for(saved):
    assert read(saved(Notes=[["Read me"]], Log=PARTS)).rows == {2: ["bolt", "3"]}
    two = saved(Old=PARTS, New=[["part"], ["nut"]])
    with pytest.raises(TableError, match='several sheets: "Old", "New"'):
        read(two)
    assert read(two, sheet="new").rows == {2: ["nut"]}
    with pytest.raises(TableError, match='no sheet "Other"'):
        read(two, sheet="Other")


@pytest.mark.parametrize(
    ("write", "cause"),
    [
        (lambda sheet: sheet.write_formula("A3", "=NA()", None, "#N/A"), "the error #N/A"),
        (lambda sheet: sheet.write_formula("A3", "=A2", None, ""), "no stored result"),
        (lambda sheet: sheet.merge_range("A2:A3", "bolt"), "merged with the cell above"),
    ],
)
def test_a_cell_that_would_pass_for_a_blank_is_refused(write, cause):
    def fill(sheet):
        sheet.write_column("B1", ["size", 3, 4])
        sheet.write("A1", "part")
        write(sheet)

    with pytest.raises(TableError, match=f'Line 3, column "part": .*{cause}'):
        read(xlsx(Log=fill))


def rewritten(data, old, new):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as given, zipfile.ZipFile(file, "w") as archive:
        for name in given.namelist():
            archive.writestr(name, given.read(name).replace(old, new))
    assert file.getvalue().count(new)
    return file.getvalue()


def test_rows_beyond_the_size_that_a_sheet_states_are_read():
    assert read(rewritten(xlsx(Log=PARTS), b'ref="A1:B2"', b'ref="A1:A1"')).rows[2] == ["bolt", "3"]


def test_repeats_in_ods_are_rows_and_its_padding_is_not():
    def row(times, cell):
        pad = '<table:table-cell table:number-columns-repeated="16000"/>'
        return (
            f'<table:table-row table:number-rows-repeated="{times}">{cell}{pad}</table:table-row>'
        )

    sheet = row(1, ods_cell("part")) + row(2, ods_cell("nut")) + row(10**6, "")
    assert read(ods(Log=sheet)).rows == {2: ["nut"], 3: ["nut"]}


def test_a_workbook_past_a_limit_is_refused(monkeypatch):
    with pytest.raises(TableError, match="Line 3: has more than 2000 cells"):
        read(xlsx(Log=lambda sheet: [sheet.write(at, "part") for at in ("A1", "XFD3")]))
    monkeypatch.setattr(workbooks, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(TableError, match="Unpacked"):
        read(xlsx(Log=PARTS))


@FORMATS
def test_a_damaged_workbook_gives_rows_or_a_message(saved):
    chance, whole = random.Random(1), saved(Log=PARTS)
    with pytest.raises(TableError, match=r"^The workbook is damaged[^(]*$"):
        read(whole[: len(whole) // 3])
    for _ in range(15):
        damaged = bytearray(whole)
        damaged[chance.randrange(8, len(whole))] ^= 0xFF
        with contextlib.suppress(TableError):
            assert read(bytes(damaged)).rows


@pytest.mark.parametrize(
    "text", ["Fuite à l’arrêt, 20 °C", "Größe ±5 µm", "Válvula dañada", "Rør på bænk", "Così è"]
)
def test_western_text_is_read_without_asking(text):
    assert read(f'part\n"{text}"\n'.encode("cp1252")).rows == {2: [text]}


@pytest.mark.parametrize(
    ("text", "code_page"),
    [
        ("Утечка", "cp1251"),
        ("Διαρροή", "cp1253"),
        ("5 μm", "cp1253"),
        ("Uszkodzony układ", "cp1250"),
        ("Netěsné těsnění čerpadla", "cp1250"),
        ("Çatlak başlik", "cp1254"),
        ("Größe café", "cp850"),
        ("café", "mac_roman"),
        ("バルブ漏れ", "cp932"),
    ],
)
def test_another_code_page_is_never_taken_for_it(text, code_page):
    assert not is_plainly_western(f"part\n{text}\n".encode(code_page))
    assert not is_plainly_western("é".encode() + b"\xe9")


def test_a_header_of_unknown_names_is_found_below_a_title():
    source = Source(b"Anomalies, as of May\n\nBIRD;ADATE;NOTE\nA;2020-01-01;x, y\nB;2020-01-02;\n")
    assert source.header({"part": ()}).names == ("BIRD", "ADATE", "NOTE")


def with_formula(result):
    def fill(sheet):
        sheet.write_row("A1", ["part", "size"])
        sheet.write_formula("A2", "=B2", None, result)
        sheet.write("B2", 3)

    return xlsx(Log=fill)


def prefixed(data):
    for tag in (b"c", b"f", b"v"):
        data = rewritten(data, b"</%b>" % tag, b"</x:%b>" % tag)
    for old, new in ((b"<c ", b"<x:c "), (b"<f>", b"<x:f>"), (b"<v>", b"<x:v>")):
        data = rewritten(data, old, new)
    main = b"http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    return rewritten(data, b"<worksheet ", b'<worksheet xmlns:x="%b" ' % main)


def calculated(data):
    return rewritten(data, b'fullCalcOnLoad="1"', b'iterate="0"')


@pytest.mark.parametrize(
    "book",
    [
        lambda: with_formula(0),
        lambda: prefixed(with_formula(0)),
        lambda: prefixed(calculated(with_formula(""))),
        lambda: rewritten(with_formula(0), b"><f>B2</f><v>0</v>", b' t="str"><f>B2</f><v/>'),
        lambda: rewritten(calculated(with_formula("x")), b"</f><v>x</v>", b"</f>"),
        lambda: xls(Log=[["part", "size"], [xlwt.Formula("B2"), 3]]),
        lambda: xls(Log=[["part"], [xlwt.Formula("1+1")], ["bolt"]]),
    ],
)
def test_a_formula_that_was_never_calculated_is_refused_by_its_cell(book):
    with pytest.raises(TableError, match="cell A2 is a formula with no stored result"):
        read(book())


def test_a_calculated_zero_or_empty_text_is_a_result():
    assert read(calculated(with_formula(0))).rows == {2: ["0", "3"]}
    empty = rewritten(calculated(with_formula("x")), b"<v>x</v>", b"<v></v>")
    assert read(empty).rows == {2: ["", "3"]}


def test_formulas_filled_down_an_unread_column_make_no_rows():
    assert list(read(xls(Log=[*PARTS, ["", xlwt.Formula("A3")]])).rows) == [2]


def test_text_that_looks_like_an_escape_survives():
    text, ours = "a_x000D_b_x005F_c\r\nd", io.BytesIO()
    write_xlsx(ours, ["part"], [[text]], title="Log")
    for book in (ours.getvalue(), xlsx(Log=[["part"], [text]])):
        assert read(book).rows == {2: ["a_x000D_b_x005F_c\nd"]}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2025-03-14,007,PASS\n2025-03-15,007,FAIL\n", "no header: line 1 holds values"),
        ("10\n25\n", "no header"),
        ('{"id":1,"part":"bolt"}\n{"id":2,"part":"nut"}\n', "JSON, which is not read"),
        ('[\n  {\n    "part": "bolt"}]', "JSON, which is not read"),
    ],
)
def test_a_file_that_is_no_table_is_told_so(text, cause):
    with pytest.raises(TableError, match=cause):
        read(text.encode())


def test_a_header_of_unknown_names_is_found_above_fuller_rows():
    rows = [["Fault type", "Reason", "Score"], *[["Leak", "Worn lip", 7, "", "Leak", 7]] * 2]
    assert Source(xlsx(Log=rows)).header({"part": ()}).line == 1
