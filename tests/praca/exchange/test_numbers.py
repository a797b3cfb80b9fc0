from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from praca.exchange.cells import Column
from praca.exchange.errors import Faults, TableError
from praca.exchange.numbers import read_numbers


def read(*texts, usual_mark=None):
    faults = Faults()
    numbers = read_numbers(Column("size", dict(enumerate(texts))), faults, usual_mark=usual_mark)
    faults.raise_if_any()
    return list(numbers.values())


@pytest.mark.parametrize(
    ("texts", "first"),
    [
        *(([text], "1.5") for text in ("1.5", "1,5", "+1.50", "15e-1", "1,5E+00")),
        *(([text], "1234.5") for text in ("1,234.5", "1.234,5", "1 234,5", "1'234.5")),
        ([".5"], "0.5"),
        (["0,125"], "0.125"),
        (["1.234E+03"], "1234"),
        (["1,234,567"], "1234567"),
        (["1,234", "2.5"], "1234"),
        (["1,234", "2,5"], "1.234"),
        (["1.234", "2,5"], "1234"),
    ],
)
def test_forms(texts, first):
    assert read(*texts)[0] == Decimal(first)


def test_the_usual_mark_yields_to_the_column():
    assert read("1.234", usual_mark=".") == [Decimal("1.234")]
    assert read("1.234", "2,5", usual_mark=".")[0] == 1234


@pytest.mark.parametrize("texts", [["1,234"], ["1,234", "7"], ["1,234", "2.5", "2,5"]])
def test_an_unsettled_mark_is_refused(texts):
    with pytest.raises(TableError, match=r"Write 1234 or 1\.2340"):
        read(*texts, usual_mark=".")


@pytest.mark.parametrize("text", ["nan", "inf", "1:30", "5 h", "1 2", "1,2,3", "1_0", ".", "-"])
def test_not_numbers(text):
    with pytest.raises(TableError, match="not a number"):
        read(text)


@settings(derandomize=True, deadline=None)
@given(
    st.lists(st.decimals(0, 10**7, places=3), min_size=1, max_size=4),
    st.sampled_from(["f", ",f"]),
    st.sampled_from([",.", ".,", " ,"]),
)
def test_a_column_is_read_rightly_or_refused(numbers, form, marks):
    texts = [format(n.normalize(), form).translate(str.maketrans(",.", marks)) for n in numbers]
    try:
        assert read(*texts) == numbers
    except TableError as error:
        assert all("could be" in fault for fault in error.faults)
