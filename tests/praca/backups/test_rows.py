import json

from django.apps import apps
from django.utils import timezone

from praca.attachments import inventory
from praca.backups import rows
from praca.common.models import Receipt
from praca.imports.models import Upload


def test_json_from_sqlite_keeps_its_floats_on_either_database(world):
    answer = [1e23, -1.2345678901234567e16, 1.7976931348623157e308, 1e-7, 1.0, 7, '\\" 1e+23']
    row = {
        "id": 1,
        "user_id": world.root.pk,
        "key": "k",
        "request_digest": "",
        "answer": json.dumps(answer),
        "created_at": "2024-03-31 01:30:00.000001+00:00",
    }
    rows.load(Receipt, list(row), [json.dumps(list(row.values())).encode()])
    receipt = Receipt.objects.get()
    assert (repr(receipt.answer), str(receipt.created_at)) == (repr(answer), row["created_at"])


def test_a_zip_that_waits_beside_its_sheet_is_among_the_files(world):
    stored = {"stored_as": "a" * 32, "attachments_stored_as": "b" * 32}
    Upload.objects.create(
        project=world.project, user=world.engineer, created_at=timezone.now(), **stored
    )
    assert list(inventory.names(apps)) == [f"imports/{name}" for name in stored.values()]
