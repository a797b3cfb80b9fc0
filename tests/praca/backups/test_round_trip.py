"""Restoring over a site. Each whole restore runs every migration, so there are few."""

import errno
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.apps import apps
from django.contrib.sessions.models import Session
from django.core.management import CommandError
from django.db import connection, connections
from django.db.models import JSONField, Value

from praca.accounts import services as accounts
from praca.accounts import tokens
from praca.audit.verify import findings
from praca.backups import rows, schema, target
from praca.common.models import Receipt
from praca.journal.models import Entry
from praca.problems.models import Problem
from praca.webhooks import services as webhooks
from praca.webhooks.models import Delivery, Endpoint, Webhook
from tests.praca.attachments.files import attach
from tests.praca.backups.commands import praca
from tests.praca.hardware import records as hardware
from tests.world import api, browser, fresh

pytestmark = pytest.mark.django_db(transaction=True)

AWKWARD = 'Tab\there, \\N, \\. "quoted" 100%s ?\n漏 🚀 \u2028 end'
# Pausing the webhook and revoking the token change these.
CHANGED = {"webhooks_webhook", "accounts_token", "knox_authtoken", "journal_entry", "journal_chain"}


def everything():
    """Read through the models, and by repr, in which 1.0 is not 1."""
    return {
        model._meta.db_table: list(map(repr, model._base_manager.order_by("pk").values_list()))
        for model in apps.get_models(include_auto_created=True)
        if model is not Session and model._meta.managed
    }


def in_another_thread(work):
    def run():
        try:
            return work()
        finally:
            connections.close_all()

    with ThreadPoolExecutor(1) as pool:
        return pool.submit(run).result(timeout=60)


def test_a_site_in_use_comes_back_as_it_was_at_one_moment(world, archive, monkeypatch):
    problem = world.file(title="Harness chafing", description=AWKWARD, operating_hours=0.1 + 0.2)
    attach(world.engineer, problem)
    world.advance(problem, "action")
    world.run(world.campaign())
    hardware.add(world, "B-7")
    hook = webhooks.add_webhook(
        world.root, name="Desk", url="http://127.0.0.1:8479/", events=["import.finished"]
    )
    Delivery.objects.create(webhook=hook, state="delivered", data=[5e-324, 1.0, 2**70, AWKWARD])
    for answer in (None, Value(None, JSONField()), "deleted"):
        last = Receipt.objects.create(user=world.root, key=str(answer), answer=answer).pk
    Receipt.objects.filter(pk=last).delete()
    browser(world.engineer)
    leaked, _ = tokens.create_token(None, world.sma, name="Leaked")
    tokens.create_token(None, world.sma, name="Bench")
    before, lines_of = everything(), rows.lines_of

    def with_a_write_half_way(model):
        if model._meta.db_table == Entry._meta.db_table:
            in_another_thread(lambda: attach(world.engineer, world.file(), b"late"))
        return lines_of(model)

    with monkeypatch.context() as patch:
        patch.setattr(rows, "lines_of", with_a_write_half_way)
        assert "reports and drafts 1," in praca("backup", archive)
    assert Problem.objects.count() == 2
    with connection.cursor() as cursor:
        cursor.execute("CREATE TABLE no_model (id integer)")

    tokens.revoke_token(world.sma, leaked)
    accounts.set_password(None, world.viewer, "a later password")

    said = praca("restore", archive, "--overwrite", "--pause-webhooks")
    assert "now revoked: 1." in said and "work: “Bench” of sma." in said
    assert "That is undone: viewer." in said and fresh(leaked).state == "revoked"
    after = everything()
    assert {name for name in before if before[name] != after[name]} == CHANGED
    assert after["journal_entry"][:-2] == before["journal_entry"]
    assert (Webhook.objects.get().paused, Endpoint.objects.count()) == (True, 1)
    assert Receipt.objects.filter(answer__isnull=True).count() == 1
    assert not Session.objects.exists()
    assert "no_model" not in connection.introspection.table_names()

    assert Receipt.objects.create(user=world.root, key="next").pk == last + 1
    assert world.file().number == "LV-0002"
    found = api(world.viewer).get("/api/v1/search/?q=chafing").json()["results"]
    assert [each["number"] for each in found] == ["LV-0001"]
    assert findings() == []


def test_a_refused_or_failed_restore_loses_nothing(world, archive, monkeypatch):
    praca("backup", archive)
    attach(world.engineer, world.file(title="Harness chafing"))
    before = everything()
    with pytest.raises(CommandError, match=r"holds data.*--overwrite"):
        praca("restore", archive)

    monkeypatch.setattr(target, "_CLOSING_SECONDS", 0)
    server = connections.create_connection("default")
    try:
        server.cursor().execute("SELECT 1 FROM journal_chain")
        with pytest.raises(CommandError, match="in use"):
            praca("restore", archive, "--overwrite")
    finally:
        server.close()
    monkeypatch.undo()

    def runs_out_of_room(to, migrate=schema.migrate):
        assert connection.introspection.table_names() == []
        migrate([("contenttypes", "0002_remove_content_type_name")])
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(schema, "migrate", runs_out_of_room)
    with pytest.raises(CommandError, match="No space left"):
        praca("restore", archive, "--overwrite")
    assert everything() == before
    assert api(world.viewer).get("/api/v1/search/?q=chafing").json()["count"] == 1
    assert findings() == []
