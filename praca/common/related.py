"""Reading related rows in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from django.db.models import Prefetch, prefetch_related_objects

from praca.common.prepared import prepared


def with_related(rows: Any, *paths: str) -> Any:
    """Join each link to one row, and prefetch each link to many.

    Django's own prefetch of a foreign key fails on SQLite at 1,000 different values.
    """
    for step in _steps(rows.model, paths, ""):
        joined = isinstance(step, str)
        rows = rows.select_related(step) if joined else rows.prefetch_related(step)
    return rows


def read_related(row: Any, *paths: str) -> None:
    """The same for one row that has been read already."""
    prefetch_related_objects([row], *_steps(type(row), paths, ""))


def linked(row: Any, name: str) -> Any:
    """As `getattr`, but quicker where it has to read the record that a link names."""
    link = row._meta._forward_fields_map.get(name)
    if link and link.many_to_one and name == link.name and not link.is_cached(row):
        pk = getattr(row, link.attname)
        for found in _by_id(pk, model=link.related_model) if type(pk) is int else ():
            link.set_cached_value(row, found)
    return getattr(row, name)


def children(row: Any, name: str) -> list[Any]:
    """As `list(getattr(row, name).all())` for the rows that link to this one, but quicker."""
    if row.pk is None or name in getattr(row, "_prefetched_objects_cache", ()):
        return list(getattr(row, name).all())
    link = row._meta.get_field(name).field
    found = _by_link(row.pk, model=link.model, name=link.name)
    for child in found:
        link.set_cached_value(child, row)
    return found


@prepared
def _by_id(pk: int, *, model: Any) -> Any:
    return model._base_manager.filter(pk=pk).order_by()


@prepared
def _by_link(pk: int, *, model: Any, name: str) -> Any:
    return model._default_manager.filter(**{name: pk})


def _steps(model: Any, paths: Iterable[str], prefix: str) -> Iterator[Any]:
    onward = defaultdict(list)
    for path in filter(None, paths):
        name, _, rest = path.partition("__")
        onward[name].append(rest)
    for name, rests in onward.items():
        link = model._meta.get_field(name)
        if link.one_to_many or link.many_to_many:
            rows = with_related(link.related_model._default_manager.all(), *rests)
            yield Prefetch(prefix + name, rows)
        else:
            yield prefix + name
            yield from _steps(link.related_model, rests, f"{prefix}{name}__")
