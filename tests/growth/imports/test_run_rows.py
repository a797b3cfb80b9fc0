import contextlib
import csv
import datetime as dt
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from growth.imports.run_rows import OUTCOME_AS_WRITTEN, RunRow, read_run_rows
from praca.exchange.errors import TableError


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("logs") / "runs.csv"

    def read(text, saved_as="utf-8", **options):
        path.write_bytes(text.encode(saved_as))
        return read_run_rows(path, **options)

    return read


def fingerprints(rows):
    return {row.fingerprint for row in rows}


def test_every_column(read):
    [row] = read(
        "Date;Outcome;Test Type;Unit;Hours;Cycles;Notes;Problem;Rig;Rig;Severity\n"
        "04/06/2021;Failed;Hot fire;007;1,5;1 200;Fuite à l'arrêt;PR-12;A;B;\n",
        "cp1252",
        encoding="cp1252",
        date_order="dmy",
    )
    assert row == RunRow(
        line=2,
        date=dt.date(2021, 6, 4),
        outcome="fail",
        test_type="Hot fire",
        unit="007",
        hours=1.5,
        cycles=1200,
        notes="Fuite à l'arrêt",
        problem="PR-12",
        extra={"Rig": "A", "Rig (2)": "B"},
        fingerprint=row.fingerprint,
    )


def test_absent_columns(read):
    [row] = read("date,outcome\n2021-06-04,pass\n")
    assert (row.test_type, row.unit, row.notes, row.problem) == ("", "", "", "")
    assert (row.hours, row.cycles, row.extra) == (None, None, {})


@pytest.mark.parametrize(
    ("word", "outcome", "extra"),
    [
        *((word, "pass", {}) for word in ("PASS", "Success", "OK", "passed.")),
        *((word, "no_test", {}) for word in ("No Test", "no_test", "no-test")),
        ("Failure", "fail", {}),
        ("Partial Failure", "fail", {OUTCOME_AS_WRITTEN: "Partial Failure"}),
    ],
)
def test_outcome_words(read, word, outcome, extra):
    [row] = read(f"date,outcome\n2021-06-04,{word}\n")
    assert (row.outcome, row.extra) == (outcome, extra)


@pytest.mark.parametrize("word", ["", "yes", "0", "No Failure", "aborted", "pass?", "not ok"])
def test_other_words_are_refused(read, word):
    with pytest.raises(TableError, match=r'Line 2, column "outcome".*Accepted words: pass'):
        read(f"date,outcome\n2021-06-04,{word}\n")


def test_all_faults_come_at_once_in_file_order(read):
    with pytest.raises(TableError) as raised:
        read(
            "date,outcome,hours,cycles,unit\n"
            "2021-06-04,pass,-1,2.5,1.23E+11\n"
            "2021-06-05,pass,1,5,2,A\n"
            ",maybe,1e999,,\n"
        )
    assert [fault.split(":")[0] for fault in raised.value.faults] == [
        *(f'Line 2, column "{name}"' for name in ("unit", "hours", "cycles")),
        "Line 3",
        *(f'Line 4, column "{name}"' for name in ("date", "outcome", "hours")),
    ]


@pytest.mark.parametrize(
    "text",
    [
        'date,outcome,notes\n2021-06-04,pass,"see log\n2021-06-05,fail,gap of 2"\n',
        'date,notes,outcome\n2021-06-04,"see log,pass\n2021-06-05,gap of 2",fail\n',
        'notes,date,outcome\n"see log,2021-06-04,pass\ngap of 2",2021-06-05,fail\n',
    ],
)
def test_stray_quotes_cannot_hide_a_run(read, text):
    with pytest.raises(TableError, match="looks like another row"):
        read(text)


def test_a_note_may_span_lines(read):
    [row] = read('date,outcome,notes\r\n2021-06-04,fail,"Leak, at\r\nseal, valve, pump"\r\n')
    assert row.notes == "Leak, at\nseal, valve, pump"


def test_a_newest_first_log_is_turned_round(read):
    rows = read("date,outcome\n2021-06-05,pass\n2021-06-05,fail\n2021-06-04,pass\n")
    assert [row.line for row in rows] == [4, 3, 2]


def test_identical_rows_stay_apart_and_appended_ones_are_new(read):
    twice = fingerprints(read("date,outcome\n" + "2021-06-04,pass\n" * 2))
    thrice = fingerprints(read("date,outcome\n" + "2021-06-04,pass\n" * 3))
    assert (len(twice), len(thrice - twice)) == (2, 1)


def test_spelling_does_not_change_a_fingerprint(read):
    first = read("date,outcome,hours,rig_name\n2021-06-04,pass,1.5,A\n")
    second = read("Rig Name;Hours;Result;Date;Notes\nA;1,50;OK;4 Jun 2021 00:00;\n")
    assert fingerprints(first) == fingerprints(second)


def test_every_cell_counts_in_a_fingerprint(read):
    header = "date,outcome,test_type,unit,hours,cycles,notes,problem,rig\n"
    cells = ["2021-06-04", "fail", *"1111111"]
    changes = ["2021-06-04 09:00", "partial failure", *"2222222"]
    seen = fingerprints(read(header + ",".join(cells)))
    for place, change in enumerate(changes):
        seen |= fingerprints(read(header + ",".join([*cells[:place], change, *cells[place + 1 :]])))
    assert len(seen) == len(changes) + 1


def test_the_fingerprint_recipe_is_fixed(read):
    """Databases hold these, so a new recipe would import every old file a second time."""
    [row] = read("date,outcome,hours,notes,rig\n2021-06-04,pass,1.5,All well,A\n")
    assert row.fingerprint == "ba0824cdccfb49dc10ddb954dbb88e6334fe77d6503fa11649ba8dabe07e5bf0"


RUN = st.fixed_dictionaries(
    {
        "date": st.dates(dt.date(2021, 6, 1), dt.date(2021, 6, 4)),
        "outcome": st.sampled_from(["pass", "fail", "no_test"]),
        "cycles": st.integers(0, 5000),
        "notes": st.text('aé,;"\n', max_size=5).map(str.strip),
        "rig": st.sampled_from(["", "A", "Süd"]),
    }
)


@settings(derandomize=True, deadline=None, max_examples=50)
@given(st.lists(RUN, min_size=1, max_size=6), st.data())
def test_a_log_saved_another_way_gives_the_same_runs(read, runs, data):
    def saved():
        out = io.StringIO()
        names = data.draw(st.permutations(list(runs[0])))
        writer = csv.DictWriter(out, names, delimiter=data.draw(st.sampled_from(",;\t")))
        writer.writeheader()
        writer.writerows(data.draw(st.permutations(runs)))
        return read(out.getvalue(), data.draw(st.sampled_from(["utf-8", "utf-16", "utf-16-be"])))

    rows = saved()
    found = [(r.date, r.outcome, r.cycles, r.notes, r.extra.get("rig", "")) for r in rows]
    keys = ("date", "outcome", "cycles", "notes", "rig")
    assert sorted(found) == sorted(tuple(run[key] for key in keys) for run in runs)
    assert [row.date for row in rows] == sorted(row.date for row in rows)
    assert len(fingerprints(rows)) == len(runs)
    assert fingerprints(saved()) == fingerprints(rows)


@settings(derandomize=True, deadline=None)
@given(
    st.lists(st.sampled_from(["2021-06-04", "1/2/03", "pass", "1", *',,;"\n\r\0.: -e']) | st.text())
)
def test_any_text_gives_rows_or_a_message(read, pieces):
    with contextlib.suppress(TableError):
        read("date,outcome,hours\n" + "".join(pieces))
