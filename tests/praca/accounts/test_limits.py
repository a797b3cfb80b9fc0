from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from praca.accounts.limits import PASSWORDS
from praca.common.errors import LockedOut
from tests.praca.accounts.doors import is_in, sign_in
from tests.world import PASSWORD, api, browser

VOID = "/projects/LV/problems/LV-0001/void/"


def test_a_stranger_stops_neither_a_known_browser_nor_signing(world, wait):
    world.file()
    own, strangers = sign_in("sma"), sign_in("outsider")
    for client in (own, strangers):
        client.post("/accounts/logout/")
    for name in ("sma", "SMA", "nobody", "Nobody") * 5:
        sign_in(name, "guess", strangers)
    for name in ("sma", "nobody"):
        assert "Too many wrong passwords" in sign_in(name).answer.text
    assert is_in(sign_in("sma", client=own))
    assert own.post(VOID, {"reason": "x", "version": 1, "password": PASSWORD}).status_code == 302
    assert not is_in(sign_in("sma")), "The owner's success gives a guesser no new tries."
    wait(minutes=5)
    assert is_in(sign_in("sma"))


def test_a_known_browser_is_limited_too(world):
    client = sign_in("sma")
    client.post("/accounts/logout/")
    for _ in range(10):
        sign_in("sma", "guess", client)
    assert not is_in(sign_in("sma", client=client))


def test_the_pages_share_one_count_and_the_api_has_another(world):
    world.file()
    client, form = browser(world.sma), {"reason": "Twice.", "version": 1}
    for _ in range(5):
        client.post(VOID, form | {"password": "guess"})
        client.post("/accounts/password/", {"oldpassword": "guess"})
    page = client.post(VOID, form | {"password": PASSWORD})
    assert "Too many wrong passwords" in page.text and "Twice." in page.text
    script = api(world.sma)
    made = [script.post("/api/v1/tokens/", {"password": PASSWORD}) for _ in range(11)]
    assert {answer.status_code for answer in made} == {201}


@pytest.mark.django_db(transaction=True)
def test_guesses_sent_together_are_all_counted():
    def looked_at(_):
        try:
            return bool(PASSWORDS.take("someone"))
        except LockedOut:
            return False
        finally:
            connection.close()

    with ThreadPoolExecutor(12) as pool:
        assert sum(pool.map(looked_at, range(24))) == 10
