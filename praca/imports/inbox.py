"""The imports that wait for S&MA."""

from collections.abc import Iterator

from django.urls import reverse

from praca.accounts.models import User
from praca.imports.acceptance import to_accept
from praca.imports.models import Import
from praca.imports.undo.notices import undos_to_sign
from praca.inbox.rows import Details, Row


def rows(user: User) -> Iterator[Row]:
    for undo in undos_to_sign(user):
        wanted = f"Sign its undoing, asked by {undo.requested_by}"
        details = _details(undo.imported, undo.get_absolute_url(), wanted, "Sign", "approve_undo")
        yield Row(undo.pk, ["undo"], details, holds_up_others=True)
    for record in to_accept(user):
        wanted, url = "Accept the fixes made elsewhere", record.get_absolute_url()
        yield Row(record.pk, ["accept"], _details(record, url, wanted, "Review", "accept_fixes"))


def _details(record: Import, url: str, wanted: str, button: str, route: str) -> Details:
    key = record.project.key
    address = reverse(route, args=[key, record.number])
    return Details(key, str(record), url, wanted, button, address, record.file_name)
