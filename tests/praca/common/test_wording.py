import random

import pytest

from praca.common.wording import as_typed, to_digits
from praca.web.number_fields import NumberField


@pytest.mark.parametrize(
    ("value", "typed", "read"),
    [
        (1000.0, "1000", "1,000"),
        (0.0, "0", "0"),
        (0.00002534, "0.00002534", "0.0000253"),
        (9.3e-09, "0.0000000093", "9.3 × 10⁻⁹"),
        (-1e15, "-1000000000000000", "-10¹⁵"),
        (1.1e-30, "1.1e-30", "1.1 × 10⁻³⁰"),
    ],
)
def test_numbers_read_as_people_write_them(value, typed, read):
    assert (as_typed(value), to_digits(value, 3)) == (typed, read)


def test_a_number_box_reads_back_exactly_what_it_shows():
    draw, box = random.Random(1), NumberField()
    for _ in range(500):
        value = round(draw.uniform(-9, 9), draw.randrange(17)) * 10.0 ** draw.randint(-20, 20)
        assert box.clean(box.prepare_value(value)) == value
