"""Short ways to import a text, and to accept its fixes."""

import io
import zipfile

import pytest

from praca.exchange.errors import TableError
from praca.imports import acceptance
from praca.imports.choices import Choices
from praca.imports.importer import Importer
from praca.imports.undo.plan import UndoPlan
from praca.imports.undo.services import approve_undo, undo_import
from praca.journal.models import Chain
from tests.world import proof


def load(world, kind, data, *, user=None, project=None, attachments=None, **choices):
    """The import, if it added anything, and what it said."""
    importer = Importer(user or world.engineer, project or world.project, kind, Choices.of(choices))
    data = data.encode() if isinstance(data, str) else data
    beside = attachments and ("files.zip", io.BytesIO(attachments))
    record, lines = importer.read("old.csv", data, beside).commit()
    return record, "\n".join(lines)


def zipped(files, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def refused(world, *arguments, **choices):
    """The faults of an import that must leave no trace."""
    before = Chain.objects.get(pk=world.project.pk).head
    with pytest.raises(TableError) as caught:
        load(world, *arguments, **choices)
    assert Chain.objects.get(pk=world.project.pk).head == before
    return caught.value.parts


def accept(user, record, effectiveness=0.8, **more):
    values = {"seen": acceptance.fingerprint(record), "evidence": "Read the old files.", **more}
    return acceptance.accept_fixes(user, record, proof(user), effectiveness=effectiveness, **values)


def sign_undo(user, undo):
    seen = UndoPlan(undo.imported, undo.with_worked_on).fingerprint
    return approve_undo(user, undo, proof(user), seen=seen)


def undo(world, record, reason="Wrong file.", **options):
    """With S&MA's signature, if it needs one."""
    asked = undo_import(world.engineer, record, reason, **options)
    return sign_undo(world.sma, asked) if asked.pending else asked
