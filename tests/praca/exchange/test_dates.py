import datetime as dt

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from praca.exchange.cells import Column
from praca.exchange.date_forms import readings
from praca.exchange.dates import read_dates
from praca.exchange.errors import Faults, TableError
from praca.exchange.ordering import oldest_first


def read(*texts, order=None):
    faults = Faults()
    moments = read_dates(Column("when", dict(enumerate(texts, start=1))), order, faults)
    faults.raise_if_any()
    return moments


@pytest.mark.parametrize(
    "text",
    [
        *("1996-06-04", "1996/6/4", "19960604", "04.06.1996", "4. 6. 1996", "1996-Jun-04"),
        *("4 June 1996", "4th June, 1996", "June 4, 1996", "Tuesday, Jun 4 1996", "04JUN1996"),
        *("04/Jun/96 17:20", "1996-06-04T23:34:06.5-03:00", "1996-06-04 00:10 +0900"),
        *("1996-06-04T12:34:06Z", "4-Jun-96 5:20 PM", "Tue Jun 04, 1996 12:34 UTC"),
    ],
)
def test_forms_that_need_no_option(text):
    assert read(text)[1].date == dt.date(1996, 6, 4)


@pytest.mark.parametrize(
    ("texts", "order", "first"),
    [
        (["04/06/1996", "30/10/1997"], None, "1996-06-04"),
        (["04/06/1996", "10/30/1997"], None, "1996-04-06"),
        (["04.06.1996", "10.30.1997"], None, "1996-04-06"),
        (["04/04/1996"], None, "1996-04-04"),
        (["9/30/21"], None, "2021-09-30"),
        (["30/Sep/21"], None, "2021-09-30"),
        (["21/Sep/30"], "ymd", "2021-09-30"),
        (["04/06/21"], "dmy", "2021-06-04"),
        (["04/06/21"], "mdy", "2021-04-06"),
        (["04/06/21"], "ymd", "2004-06-21"),
        (["1996-06-04"], "dmy", "1996-06-04"),
        (["1 Jan 69"], None, "1969-01-01"),
        (["1 Jan 68"], None, "2068-01-01"),
    ],
)
def test_the_column_or_the_option_settles_the_order(texts, order, first):
    assert read(*texts, order=order)[1].date.isoformat() == first


@pytest.mark.parametrize(
    ("text", "time"), [("12:05 AM", "00:05"), ("12:05 pm", "12:05"), ("5:20 p.m.", "17:20")]
)
def test_twelve_hour_clock(text, time):
    assert read(f"2021-09-30 {text}")[1].time == dt.time.fromisoformat(time)


@pytest.mark.parametrize(
    ("texts", "order", "message"),
    [
        (["04/06/1996"], None, r'Line 1, column "when": "04/06/1996".*--date-order dmy.*mdy'),
        (["30/09/21"], None, "2021-09-30 .* or 2030-09-21"),
        (["04.06.21"], None, "could be"),
        (["04/06/1996", "30.10.1997"], None, "could be"),
        (["30/10/1997", "10/30/1997"], None, "Line 2.*on line 1"),
        (["12/06/21", "31/06/21"], None, "Line 2.*only if the year comes first"),
        (["12-Feb-21", "30-Feb-21"], None, "Line 2.*only if the year comes first"),
        (["30/10/1997"], "mdy", "not a date under --date-order mdy"),
        (["1996-06-04"], "ydm", "not one of dmy, mdy, ymd"),
        (["35220"], None, "spreadsheet's day number"),
        (["2021-02-30"], None, "not a day in the calendar"),
        (["0021-02-03"], None, "not a day in the calendar"),
        (["2021-02-03 25:00"], None, "time of day"),
        *(([text], None, "is not a date") for text in ("June 1996", "Sep-21", "4-Jun", "1996")),
    ],
)
def test_refusals(texts, order, message):
    with pytest.raises(TableError, match=message):
        read(*texts, order=order)


@settings(derandomize=True, deadline=None)
@given(
    st.lists(st.dates(dt.date(1969, 1, 1), dt.date(2068, 12, 31)), min_size=1, max_size=4),
    st.sampled_from(
        [("%d/%m/%Y", "dmy"), ("%m/%d/%Y", "mdy"), ("%d.%m.%y", "dmy"), ("%y-%m-%d", "ymd")]
    ),
)
def test_a_column_is_read_rightly_or_asks_for_the_option(dates, form):
    texts = [date.strftime(form[0]) for date in dates]
    assert [moment.date for moment in read(*texts, order=form[1]).values()] == dates
    try:
        assert [moment.date for moment in read(*texts).values()] == dates
    except TableError as error:
        assert f"--date-order {form[1]}" in str(error)


@pytest.mark.parametrize(
    ("days", "lines"),
    [
        (["01", "02", "02", "03"], [1, 2, 3, 4]),
        (["03", "02", "02", "01"], [4, 3, 2, 1]),
        (["02", "02", "03", "04", "01"], [5, 1, 2, 3, 4]),
        (["01", "01", "01"], [1, 2, 3]),
        (["01 15:00", "01", "01 09:00", "02"], [3, 2, 1, 4]),
        (["01 15:00", "01 15:00", "01 09:00"], [3, 2, 1]),
        (["01 09:00Z", "01 10:00+02:00"], [2, 1]),
        (["01 11:00Z", "01 10:00"], [2, 1]),
    ],
)
def test_oldest_first(days, lines):
    assert oldest_first(read(*(f"2021-09-{day}" for day in days))) == lines


@pytest.mark.parametrize(
    "text",
    [
        "04/mars/25 7:31 PM",
        "mar. 4 mars 2025 à 19h31",
        "Dienstag, 4. März 2025 um 19:31 Uhr",
        "04/Mrz/25 7:31 nachm.",
        "4 de marzo de 2025, 7:31 p. m.",
        "terça-feira, 4 de março de 2025 às 19:31",
        "4 marzo 2025 alle ore 19:31",
        "4 mrt. 2025 om 19:31 uur",
        "4. marts 2025 kl. 19.31",
        "Mar 4, 2025 7:31 PM",
    ],
)
def test_european_months_and_times(text):
    found = readings(text)
    assert (found.dates["dmy"], found.time) == (dt.date(2025, 3, 4), dt.time(19, 31))


def test_a_short_month_is_read_only_if_it_can_be_no_other():
    assert [readings(f"1er {name} 2025").dates["dmy"].month for name in ("juil.", "août")] == [7, 8]
    with pytest.raises(ValueError, match="not a date"):
        readings("1 jui 2025")
