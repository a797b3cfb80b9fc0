from typing import Any

from django.db.models import Model
from django.dispatch import receiver

from praca.journal.models import Entry
from praca.journal.signals import entry_written
from praca.problems.models import Meeting
from praca.problems.signals import problems_changed
from praca.projects.models import Item, Unit
from praca.search.index import reports_changed
from praca.search.sources import SOURCES

# The entries that a report gets when the text of its article lines has changed.
_LINES_IN_BULK = {f"articles.{what}" for what in ("added", "worked_on", "taken_back", "struck_out")}


@receiver(entry_written)
def index_changed_text(entry: Entry, row: Model, **kwargs: Any) -> None:
    """Most entries, such as signatures and changes of state, alter no text and cost nothing."""
    changed, model = entry.after.keys(), row._meta.model_name
    if isinstance(row, Item | Unit):
        paths = {f"{model}__{name}" for name in changed}
        if entry.before and any(paths & source.labels.keys() for source in SOURCES):
            reports_changed(row.problems.values_list("pk", flat=True))
            if isinstance(row, Unit):
                reports_changed(set(row.article_lines.values_list("problem", flat=True)))
        return
    if isinstance(row, Meeting) and "minutes" in entry.before:
        reports_changed([review.problem_id for review in row.reviewed])
        return
    if entry.action in _LINES_IN_BULK:
        reports_changed([entry.subject_id])
        return
    for source in SOURCES:
        if entry.row_type == f"{source.app}.{source.model}" and changed & source.watched:
            rows = type(row)._base_manager.filter(pk=row.pk)
            # A meeting's own action has no report.
            reports_changed(filter(None, rows.values_list(source.report, flat=True)))
            return


@receiver(problems_changed)
def index_many(problems: list[Any], same_text: bool = False, **kwargs: Any) -> None:
    if not same_text:
        reports_changed([each.pk for each in problems])
