from typing import Any

from django.db.models import Model
from django.dispatch import receiver

from praca.journal.models import Entry
from praca.journal.signals import entry_written
from praca.problems.signals import problems_changed
from praca.projects.models import Item, Unit
from praca.search.index import reports_changed
from praca.search.sources import SOURCES


@receiver(entry_written)
def index_changed_text(entry: Entry, row: Model, **kwargs: Any) -> None:
    """Most entries, such as signatures and changes of state, alter no text and cost nothing."""
    changed, model = entry.after.keys(), row._meta.model_name
    if isinstance(row, Item | Unit):
        paths = {f"{model}__{name}" for name in changed}
        if entry.before and any(paths & source.labels.keys() for source in SOURCES):
            reports_changed(row.problems.values_list("pk", flat=True))
        return
    for source in SOURCES:
        if entry.row_type == f"problems.{source.model}" and changed & source.watched:
            rows = type(row)._default_manager.filter(pk=row.pk)
            reports_changed(rows.values_list(source.report, flat=True))
            return


@receiver(problems_changed)
def index_many(problems: list[Any], same_text: bool = False, **kwargs: Any) -> None:
    if not same_text:
        reports_changed([each.pk for each in problems])
