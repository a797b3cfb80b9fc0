from functools import cache
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Model
from django.dispatch import receiver

from praca.common.models import Voidable
from praca.common.orm.prepared import prepared
from praca.journal.models import Entry
from praca.journal.signals import entry_written


@receiver(entry_written)
def refuse_link_to_void_row(entry: Entry, row: Model, **kwargs: Any) -> None:
    """A form finds its item or unit before the lock is taken, so an undo can come between."""
    for link in _links_to_voidable(row._meta.model):
        pk = getattr(row, link.attname)
        if pk and link.name in entry.after and _void(pk, model=link.related_model):
            raise ValidationError({link.name: "This is void: its import has been undone."})


@cache
def _links_to_voidable(model: Any) -> list[Any]:
    links = (field for field in model._meta.fields if field.is_relation)
    return [link for link in links if issubclass(link.related_model, Voidable)]


@prepared
def _void(pk: int, *, model: type[Model]) -> Any:
    return model._base_manager.filter(pk=pk, void=True).order_by().values_list("pk", flat=True)
