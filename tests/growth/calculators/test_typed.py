from growth.calculators.typed import to_text


def test_a_sum_is_filled_in_as_a_person_would_write_it():
    values = (0.1 + 0.2, 484.7100000000001, 1000.0, 0.999999999)
    assert [to_text(None, each) for each in values] == ["0.3", "484.71", "1000", "0.999999999"]
