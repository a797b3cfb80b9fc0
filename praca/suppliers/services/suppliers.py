"""Suppliers, their guests and their spellings. No other record's text is ever changed."""

from collections.abc import Collection, Sequence
from typing import Any

from django.core.exceptions import ValidationError

from praca.accounts.models import User
from praca.common.errors import Refused
from praca.common.models import assign
from praca.guests.access import guests_of
from praca.journal import services as journal
from praca.projects.access import writing
from praca.projects.models import Project
from praca.projects.roles import CONTRIBUTORS
from praca.suppliers.matching import spellings_in_use
from praca.suppliers.models import Spelling, Supplier, SupplierGuest


def add_supplier(
    user: User,
    project: Project,
    guests: Collection[User] = (),
    spellings: Collection[str] = (),
    **values: Any,
) -> Supplier:
    with writing(user, project, CONTRIBUTORS):
        supplier = Supplier(project=project)
        assign(supplier, values, Supplier.FIELDS)
        journal.create(user, "supplier.added", supplier)
        _set_guests(user, supplier, guests)
        match_spellings(user, project, [(text, supplier) for text in spellings])
        supplier.refresh_from_db()
        return supplier


def edit_supplier(
    user: User,
    supplier: Supplier,
    version: int,
    guests: Collection[User] | None = None,
    **values: Any,
) -> Supplier:
    with writing(user, supplier.project, CONTRIBUTORS):
        supplier = Supplier.objects.get(pk=supplier.pk)
        supplier.check_version(version)
        journal.update(user, "supplier.edited", supplier, values, allowed=Supplier.FIELDS)
        if guests is not None:
            _set_guests(user, supplier, guests)
        return supplier


def _set_guests(user: User, supplier: Supplier, guests: Collection[User]) -> None:
    listed = SupplierGuest.objects.filter(supplier__project=supplier.project, removed=False)
    for guest in set(guests) - set(supplier.guests):
        if not guests_of(supplier.project).contains(guest):
            raise ValidationError({"guests": f"{guest.username} is not a guest of this project."})
        if other := listed.filter(guest=guest).first():
            raise ValidationError({"guests": f"{guest} answers for {other.supplier} already."})
    journal.set_members(user, "supplier_guest", supplier.guest_rows, "guest", guests)


def match_spellings(user: User, project: Project, pairs: Sequence[tuple[str, Supplier]]) -> int:
    """All of these, or none. Gives how many were new."""
    with writing(user, project, CONTRIBUTORS):
        in_use = (
            {each.text: each.match for each in spellings_in_use(user, project)} if pairs else {}
        )
        added = 0
        for text, supplier in pairs:
            if text not in in_use:
                raise ValidationError({"spellings": f"No record spells a supplier “{text}”."})
            if (match := in_use[text]) is None:
                supplier = project.suppliers.get(pk=supplier.pk)
                in_use[text] = match = Spelling(project=project, supplier=supplier, text=text)
                journal.create(user, "spelling.matched", match, subject=supplier)
                added += 1
            elif match.supplier_id != supplier.pk:
                message = f"“{text}” is matched to {match.supplier}. Undo that first."
                raise ValidationError({"spellings": message})
        return added


def undo_match(user: User, spelling: Spelling) -> Spelling:
    with writing(user, spelling.project, CONTRIBUTORS):
        spelling = Spelling.objects.get(pk=spelling.pk)
        if spelling.removed:
            raise Refused("This match has been undone.")
        values = {"removed": True}
        journal.update(user, "spelling.unmatched", spelling, values, subject=spelling.supplier)
        return spelling
