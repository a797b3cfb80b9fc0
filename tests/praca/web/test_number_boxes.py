"""Every number box reads what was typed, or refuses it."""

import random
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from growth.design.sequential.models import SequentialTest
from praca.web.number_fields import NumberField, NumberOrPercentageField, WholeNumberField
from tests.praca.web.opened_forms import as_opened
from tests.world import browser

RUN = "/projects/LV/campaigns/QUAL/runs/new/"


@pytest.mark.parametrize(
    ("field", "typed", "read"),
    [
        (NumberField, "1,5", 1.5),
        (NumberField, " 2.1E-3 ", 0.0021),
        (NumberField, "1.125", 1.125),
        (NumberField, "0,125", 0.125),
        (NumberField, "1,234.5", 1234.5),
        (NumberField, "1.234,5", 1234.5),
        (NumberField, "12 500", 12500),
        (NumberField, "−40", -40),
        (NumberField, " ", None),
        (WholeNumberField, "1,000,000", 10**6),
        (WholeNumberField, "1e3", 1000),
        (WholeNumberField, "7.0", 7),
        (WholeNumberField, "0", 0),
        (NumberOrPercentageField, "99,9 %", 0.999),
        (NumberOrPercentageField, "500", 500),
    ],
)
def test_what_is_read(field, typed, read):
    assert field(required=False).clean(typed) == read


@pytest.mark.parametrize("field", [NumberField, WholeNumberField, NumberOrPercentageField])
@pytest.mark.parametrize(
    "typed", ["2.1x10^-3", "100+50", "2:30", "5 h", "1,500", "nan", "1_0", "%"]
)
def test_what_is_refused_is_quoted(field, typed):
    with pytest.raises(ValidationError) as refusal:
        field(required=False).clean(typed)
    assert typed in refusal.value.messages[0]


@pytest.mark.parametrize("typed", ["1.000", "1.5", "1,5"])
def test_a_count_is_whole_and_never_guessed(typed):
    with pytest.raises(ValidationError):
        WholeNumberField().clean(typed)


def test_any_stored_number_is_read_back_as_it_is_shown():
    chance = random.Random(14)
    for _ in range(2000):
        digits = Decimal(chance.randrange(-(10**17), 10**17) // 10 ** chance.randrange(17))
        stored = float(digits.scaleb(chance.randrange(-30, 10)))
        assert NumberField().clean(NumberField().widget.format_value(stored)) == stored


def test_a_run_keeps_its_hours_or_comes_back_as_typed(world):
    campaign, client = world.campaign(), browser(world.engineer)
    data = as_opened(client.get(RUN)) | {"outcome": "pass"}
    refused = client.post(RUN, data | {"hours": "100+50"})
    assert (refused.status_code, campaign.runs.count()) == (400, 0)
    assert 'value="100+50"' in refused.text
    assert client.post(RUN, data | {"hours": "-1"}).status_code == 400
    client.post(RUN, data | {"hours": "1,5", "cycles": "1 200"})
    assert list(campaign.runs.values_list("hours", "cycles")) == [(1.5, 1200)]


def test_a_sequential_test_takes_percentages_but_not_for_an_mtbf(world):
    world.campaign()
    client, url = browser(world.engineer), "/projects/LV/campaigns/QUAL/sequential/new/"
    data = as_opened(client.get(url)) | {"name": "Lot 4", "producer_risk": "5%"}
    data |= {"accept_level": "95%", "reject_level": "80%"}
    assert "An MTBF is a number" in client.post(url, data | {"measure": "hours"}).text
    client.post(url, data | {"measure": "pass_fail"})
    test = SequentialTest.objects.get()
    assert (test.accept_level, test.reject_level, test.producer_risk) == (0.95, 0.8, 0.05)
