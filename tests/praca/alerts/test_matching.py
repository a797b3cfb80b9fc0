"""Reading an alert's list, and comparing names, with no database."""

import io

import pytest
import xlsxwriter

from praca.alerts.matching.limits import Limits, Marks
from praca.alerts.matching.names import NameIndex
from praca.alerts.part_list import ListedPart, file_as_list, read_list, tidy_list
from praca.exchange.errors import TableError

DEFINITE, POSSIBLE, NONE = True, False, None


@pytest.mark.parametrize(
    ("listed", "recorded", "expected"),
    [
        ("ms21042-l3", " MS 21042\u2013L3", DEFINITE),
        ("MS21042L3", "MS21042-L3", POSSIBLE),
        ("MS21042", "MS21042-L3", POSSIBLE),
        ("MS21042-L3", "MS21042", POSSIBLE),
        ("MS21042-L3", "MS21042-L4", NONE),
        ("MS2104", "MS21042", NONE),
        ("123", "00123", POSSIBLE),
        ("A100 A200", "A200", POSSIBLE),
        ("A100,A200", "A200", DEFINITE),
        ("BC847,215", "BC847,215", DEFINITE),
        ("2N22*", "2n2222A", DEFINITE),
        ("*2222*", "JANTX2N2222A", DEFINITE),
        ("M39014/*-1", "M39014-01-1", POSSIBLE),
        ("M39014/01-XXXX", "M39014/01-1593", POSSIBLE),
        ("AB*BA", "ABA", NONE),
        ("*a" * 40 + "*b", "a" * 100, NONE),
    ],
)
def test_part_numbers(listed, recorded, expected):
    assert NameIndex([recorded]).find(listed).get(recorded) is expected


@pytest.mark.parametrize(
    ("limits", "marks", "expected"),
    [
        ({"lots": "A1, b 7"}, {"lot": "B7"}, DEFINITE),
        ({"lots": "B-7"}, {"lot": "B-70"}, NONE),
        ({"lots": "B-7"}, {"lot": "B-7/2"}, POSSIBLE),
        ({"lots": "B-7"}, {}, POSSIBLE),
        ({"lots": "B-7"}, {"lot": "Unknown"}, POSSIBLE),
        ({"lots": "All"}, {"lot": "C"}, DEFINITE),
        ({"lots": "L100 to L120"}, {"lot": "L113"}, POSSIBLE),
        ({"lots": "L100-L120"}, {"lot": "L121"}, NONE),
        ({"lots": "all before May"}, {"lot": "L121"}, POSSIBLE),
        ({"lots": "2407"}, {"lot": "C", "date_code": "2407"}, POSSIBLE),
        ({"date_codes": "9950 to 0210"}, {"date_code": "0001"}, DEFINITE),
        ({"date_codes": "9950-0210"}, {"date_code": "0210A"}, DEFINITE),
        ({"date_codes": "9950 to 0210"}, {"date_code": "9949"}, NONE),
        ({"date_codes": "9950 to 0210"}, {"date_code": "0211"}, NONE),
        ({"date_codes": "up to 2410"}, {"date_code": "9801"}, DEFINITE),
        ({"date_codes": "2401 and later"}, {"date_code": "2024-W07"}, DEFINITE),
        ({"date_codes": "2401 to 2426"}, {"date_code": "2024"}, POSSIBLE),
        ({"date_codes": "2401 to 2426"}, {"date_code": "5224"}, POSSIBLE),
        ({"date_codes": "2401 to 2426"}, {"date_code": "2399"}, POSSIBLE),
        ({"date_codes": "2401 to 2426"}, {"date_code": "K7"}, POSSIBLE),
        ({"lots": "A", "date_codes": "2407"}, {"lot": "A", "date_code": "2301"}, DEFINITE),
        ({"lots": "A", "date_codes": "2407"}, {"lot": "B"}, POSSIBLE),
        ({"lots": "A", "date_codes": "2407"}, {"lot": "B", "date_code": "2301"}, NONE),
        ({"maker": "Acme, Inc."}, {"supplier": "ACME"}, DEFINITE),
        ({"maker": "Acme"}, {"supplier": "A distributor"}, POSSIBLE),
        ({"maker": "Acme", "lots": "A"}, {"lot": "A"}, POSSIBLE),
    ],
)
def test_makers_lots_and_date_codes(limits, marks, expected):
    verdict = Limits([Marks(**marks)]).judge(ListedPart("P", **limits), Marks(**marks))
    assert (verdict and verdict.definite) is expected


def test_lists_as_people_save_and_paste_them():
    expected = "00123 | Müller | L1, L2 | 0712 to 0801\nB-2 |  |  | from 2401"
    rows = [
        ["Affected parts of alert 7"],
        ["Description", "Mfr P/N", "Manufacturer", "Lot No.", "Date code from", "Date code to"],
        ["Nut", "00123", "Müller", "L1, L2", "0712", "0801"],
        ["Bolt", "B-2", "", "", "2401", ""],
    ]
    assert file_as_list("\r\n".join(map(";".join, rows)).encode("cp1252")) == expected
    assert tidy_list("\r\n".join(map("\t".join, rows[1:]))) == expected
    with xlsxwriter.Workbook(saved := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for line, row in enumerate(rows):
            sheet.write_row(line, 0, row)
    assert file_as_list(saved.getvalue()) == tidy_list(expected) == expected
    assert tidy_list(" A, B;C\n\nA\n") == "A\nB\nC"


def test_the_alerts_lots_add_to_those_of_a_line():
    found = read_list("A\nB |  | L1\nC |  | All", "", "L9", "")
    assert [each.lots for each in found] == ["L9", "L1, L9", "All"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A\nB\tAcme", "Line 2: has several columns"),
        ("A-1 thru A-6", "is a range"),
        ("1.23457E+11", "rounded"),
        ("A | | | 712", "“712” is not a date code"),
        ("A | | | 2426 to 2401", "end before they begin"),
        ("Part number,Lot\nA,1\n,2", "Line 3: has no part number"),
    ],
)
def test_what_could_hide_a_match_is_refused(text, cause):
    with pytest.raises(TableError, match=cause):
        tidy_list(text)
