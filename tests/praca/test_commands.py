from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from praca.accounts.models import User
from praca.journal.models import Entry
from tests.world import PASSWORD, fresh

NEW_PASSWORD = " spaces count too "


@pytest.fixture
def praca(world, monkeypatch, capsys):
    def run(*arguments, stdin=""):
        monkeypatch.setattr("sys.stdin", StringIO(stdin))
        call_command(*arguments)
        printed = capsys.readouterr()
        assert printed.err == ""
        return printed.out

    return run


def status_with(client, token):
    return client.get("/api/v1/projects/", headers={"Authorization": f"Token {token}"}).status_code


@pytest.mark.parametrize("options", [[], ["--admin"]])
def test_adduser_creates_a_journalled_account(praca, options):
    praca("adduser", "operator", *options, "--password-stdin", stdin=f"{NEW_PASSWORD}\r\n")
    user = User.objects.get(username="operator")
    assert user.check_password(NEW_PASSWORD)
    assert user.is_admin == bool(options)
    entry = Entry.objects.about(user).get()
    assert (entry.action, entry.actor_name) == ("account.created", "Command line")
    assert user.password not in entry.after_json


@pytest.mark.parametrize(
    ("name", "password", "said"),
    [
        ("ENGINEER", PASSWORD, "username: An account with this name exists"),
        ("a b", PASSWORD, "username: Use the letters"),
        ("operator", "", "password: This password is too short"),
        ("operator", "password123", "password: This password is too common"),
    ],
)
def test_adduser_names_what_it_refuses(praca, name, password, said):
    before = User.objects.count()
    with pytest.raises(CommandError, match=said):
        praca("adduser", name, "--password-stdin", stdin=password)
    assert User.objects.count() == before


def test_adduser_does_not_wait_for_a_terminal_that_is_not_there(praca):
    with pytest.raises(CommandError, match="--password-stdin"):
        praca("adduser", "operator")


def test_token_prints_only_a_token_that_works_until_revoked(praca, client):
    (first,), (second,) = (praca("token", "engineer").splitlines() for _ in range(2))
    assert first != second
    assert status_with(client, first) == status_with(client, second) == 200
    assert praca("token", "engineer", "--revoke") == "Tokens revoked: 2.\n"
    assert status_with(client, first) == status_with(client, second) == 401


@pytest.mark.parametrize("command", ["token", "changepassword"])
@pytest.mark.parametrize("name", ["nobody", "viewer"])
def test_an_unknown_or_inactive_account_is_refused(praca, command, name):
    User.objects.filter(username="viewer").update(is_active=False)
    with pytest.raises(CommandError, match=f"no active account named “{name}”"):
        praca(command, name)


def test_changepassword_is_journalled_and_ends_the_sessions(world, praca, client):
    client.force_login(world.engineer)
    assert client.get("/").status_code == 200
    praca("changepassword", "engineer", "--password-stdin", stdin=NEW_PASSWORD)
    assert fresh(world.engineer).check_password(NEW_PASSWORD)
    assert Entry.objects.about(world.engineer).first().action == "account.password_changed"
    assert client.get("/").status_code == 302


def test_changepassword_keeps_the_old_one_if_the_new_is_weak(world, praca):
    with pytest.raises(CommandError, match="password: "):
        praca("changepassword", "engineer", "--password-stdin", stdin="short")
    assert fresh(world.engineer).check_password(PASSWORD)


def test_createsuperuser_points_to_adduser(praca):
    with pytest.raises(CommandError, match="praca adduser"):
        praca("createsuperuser")


def test_a_command_will_not_upgrade_a_database_that_a_server_may_be_on(praca):
    MigrationRecorder(connection).record_unapplied("sessions", "0001_initial")
    with pytest.raises(CommandError, match="praca migrate"):
        praca("token", "engineer")


def test_the_demo_is_not_served_beyond_loopback(praca, settings):
    settings.PRACA_DEMO = True
    # With no such port either, nothing could start listening even if the check were gone.
    with pytest.raises(CommandError, match="loopback only"):
        praca("serve", "--host", "0.0.0.0", "--port", "70000")
