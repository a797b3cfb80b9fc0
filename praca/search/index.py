"""Keeping the index in step with the reports."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from django.apps import apps
from django.apps.registry import Apps
from django.db import transaction

from praca.common.orm.bulk import insert_values
from praca.journal import services as journal
from praca.problems.choices import ReportState
from praca.projects.models import Project
from praca.search import words
from praca.search.engines import engine
from praca.search.keywords import gist
from praca.search.sources import Passage, Zone, among, passages

BATCH = 1000
FRAGMENT_FIELDS = (
    "number",
    "legacy_id",
    "title",
    "description",
    "identifier",
    "unit__serial",
    "item__name",
    "analysis",
    "root_cause",
    "failure_mode",
)
FRAGMENTS_FROM = frozenset(f"problem.{path}" for path in FRAGMENT_FIELDS)

_waiting: ContextVar[set[int] | None] = ContextVar("waiting", default=None)


def index_reports(ids: Iterable[int], registry: Apps = apps) -> int:
    """Index any number of reports, leaving out drafts; gives how many.

    Call it in the transaction that wrote them. A migration passes its own `registry` of models.
    """
    problems = registry.get_model("problems", "Problem").objects.exclude(state=ReportState.DRAFT)
    document = registry.get_model("search", "Document")
    count = 0
    for batch in _batches(sorted(ids)):
        submitted = list(problems.filter(among("pk", batch)).values_list("pk", flat=True))
        texts = passages(submitted, registry)
        document.objects.filter(among("pk", batch)).delete()
        insert_values(document, ({"problem_id": pk, **_columns(texts[pk])} for pk in submitted))
        count += len(submitted)
    return count


def reports_changed(ids: Iterable[int]) -> None:
    waiting = _waiting.get()
    if waiting is None:
        index_reports(ids)
    else:
        waiting.update(ids)


@contextmanager
def indexing_once() -> Iterator[None]:
    """A transaction for many calls of services. Their reports are indexed together at its end."""
    waiting: set[int] = set()
    with transaction.atomic():
        token = _waiting.set(waiting)
        try:
            yield
        finally:
            _waiting.reset(token)
        reports_changed(waiting)


def rebuild() -> int:
    """Index every report again. Searches and writes can go on meanwhile."""
    count = 0
    for project in Project.objects.all():
        for batch in _batches(list(project.problems.values_list("pk", flat=True))):
            with transaction.atomic():
                journal.lock(project.pk)  # Or an edit made meanwhile could be indexed over.
                count += index_reports(batch)
    return count


def _batches(ids: list[int]) -> Iterator[list[int]]:
    return (ids[start : start + BATCH] for start in range(0, len(ids), BATCH))


def _columns(texts: list[Passage]) -> dict[str, Any]:
    zones = {zone.value: words.tokens(p.text for p in texts if p.zone == zone) for zone in Zone}
    return {
        "plain": "\n".join(words.fold(p.text) for p in texts if p.origin in FRAGMENTS_FROM),
        "gist": gist((p.origin, p.text) for p in texts),
        "vector": engine().vector(zones.values()),
        **zones,
    }
