"""Second factors are encrypted, and there is a way back from every change of key."""

import zipfile
from importlib import import_module
from unittest import mock

import pytest
from allauth.mfa.models import Authenticator
from django.apps import apps
from django.core.management import CommandError

from praca.accounts import second_factor
from praca.operations import checks
from tests.praca.accounts.doors import actions, app_code, is_in, sign_in
from tests.praca.backups.commands import praca
from tests.world import PASSWORD, browser

SECRET, OLD, NEW = "ABCDEFGH" * 4, "1" * 64, "2" * 64


@pytest.fixture
def move(settings, tmp_path_factory):
    """To another machine, with an empty data folder and a secret key of its own."""

    def move():
        settings.PRACA_HOME = tmp_path_factory.mktemp("home")
        settings.SECRET_KEY = str(settings.PRACA_HOME)

    move()
    return move


@pytest.fixture
def codes(world, move):
    return second_factor.set_up(world.sma, SECRET, "")


def enter(code):
    client = sign_in("sma")
    client.answer = client.post("/accounts/login/code/", {"code": code})
    return client


def test_neither_database_nor_backup_holds_a_secret_or_the_key(world, codes, settings, tmp_path):
    client = browser(world.engineer)
    assert client.get("/accounts/totp/").context["secret"] not in str(dict(client.session))
    key = settings.PRACA_HOME / "totp-key"
    assert key.stat().st_mode & 0o777 == 0o600
    assert f"need the key in {key}" in praca("backup", tmp_path / "site.zip")
    with zipfile.ZipFile(tmp_path / "site.zip") as archive:
        held = b"".join(map(archive.read, archive.namelist())).decode()
    assert held.count("fernet:") == 2 and SECRET not in held and key.read_text() not in held


def test_an_earlier_releases_secrets_work_before_and_after_they_are_encrypted(codes):
    migration = import_module("praca.accounts.migrations.0005_encrypt_totp_secrets")
    migration.decrypt(apps, None)
    plain = [row.data.get("secret") or row.data["seed"] for row in Authenticator.objects.all()]
    assert SECRET in plain and is_in(enter(codes[0]))
    migration.encrypt(apps, mock.Mock())
    assert not any(text in str(list(Authenticator.objects.values())) for text in plain)
    assert is_in(enter(app_code(SECRET))) and is_in(enter(codes[1])) and not is_in(enter(codes[0]))


def test_a_new_secret_key_leaves_them_working(codes, settings):
    settings.SECRET_KEY = NEW
    assert is_in(enter(app_code(SECRET)))


def test_a_server_that_shares_only_the_secret_key_reads_them(codes, settings, tmp_path):
    settings.PRACA_HOME = tmp_path
    assert is_in(enter(codes[0]))
    settings.SECRET_KEY = NEW
    assert is_in(enter(codes[1]))


@pytest.mark.parametrize("as_file", [True, False])
def test_without_the_key_everyone_is_told_until_it_is_back(world, codes, move, settings, as_file):
    key = (settings.PRACA_HOME / "totp-key").read_text()
    move()
    for _ in range(11):  # More than the limit on guesses.
        assert not is_in(client := enter(app_code(SECRET)))
    assert "Ask your site administrator to put that key back" in client.answer.text
    assert "cannot check your codes" in browser(world.sma).get("/accounts/security/").text
    assert "cannot be read" in browser(world.root).get(f"/accounts/{world.sma.pk}/").text
    (warning,) = checks.of_totp_key()
    assert "factor: sma." in warning.msg and not warning.is_serious()
    if as_file:
        (settings.PRACA_HOME / "totp-key").write_text(f"{key}\n")
    else:
        settings.TOTP_KEYS = [key]
    assert is_in(enter(app_code(SECRET))) and list(checks.of_totp_key()) == []


def test_one_command_resets_those_whose_key_is_lost_and_no_others(world, codes, move):
    move()
    second_factor.set_up(world.engineer, SECRET, "")
    with pytest.raises(CommandError, match="factor: sma"):
        praca("rekeytotp")
    with pytest.raises(CommandError, match="either"):
        praca("resettotp")
    praca("resettotp", "--unreadable")
    assert actions(world.sma)[0] == "second_factor_reset" and is_in(sign_in("sma", PASSWORD))
    assert not is_in(sign_in("engineer"))
    assert "Nothing was changed" in praca("resettotp", "--unreadable")


def test_the_key_can_be_changed(codes, move, settings):
    for keys in ([OLD], [NEW, OLD]):
        settings.TOTP_KEYS = keys
        assert is_in(enter(codes.pop()))
        assert "present key: 1." in praca("rekeytotp")
    move()
    settings.TOTP_KEYS = [OLD]
    assert not is_in(enter(app_code(SECRET)))
    settings.TOTP_KEYS = [NEW]
    assert is_in(enter(app_code(SECRET))) and not (settings.PRACA_HOME / "totp-key").exists()
