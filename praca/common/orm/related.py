"""Reading related rows in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from django.db.models import Prefetch

from praca.common.orm.prepared import Among, listed, prepared

_CACHE = "_prefetched_objects_cache"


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
    read_related_of([row], *paths)


def read_related_of(rows: Sequence[Any], *paths: str) -> None:
    """For records of one model: one small query for each kind of row, compiled once."""
    if not rows:
        return
    links = [(rows[0]._meta.get_field(name), rests) for name, rests in _group_paths(paths).items()]
    _read_linked(rows, [link for link, _ in links if link.many_to_one])
    for link, rests in links:
        if link.many_to_one:
            found = [each for row in rows if (each := getattr(row, link.name))]
        else:
            _read_children([row for row in rows if _read(row, link.name) is None], link)
            found = [each for row in rows for each in children(row, link.name)]
        if any(rests):
            read_related_of(list({id(each): each for each in found}.values()), *rests)


def by_ids(model: Any, ids: Sequence[int], only: tuple[str, ...] = ()) -> list[Any]:
    """In the order given. The ids must come from a query that the user may make."""
    found = {row.pk: row for row in _by_ids(listed(ids), model=model, only=only)} if ids else {}
    return [found[pk] for pk in ids if pk in found]


def _read_linked(rows: Sequence[Any], links: list[Any]) -> None:
    wanted = defaultdict(list)
    for link in links:
        for row in rows:
            if (pk := getattr(row, link.attname)) is not None and not link.is_cached(row):
                wanted[link.related_model].append((link, row, pk))
    for model, places in wanted.items():
        found = {each.pk: each for each in by_ids(model, list({pk for *_, pk in places}))}
        for link, row, pk in places:
            link.set_cached_value(row, found[pk])


def _read_children(rows: list[Any], link: Any) -> None:
    if not rows:
        return
    ids, found = listed(row.pk for row in rows), defaultdict(list)
    if link.many_to_many:
        own, other = link.m2m_field_name(), link.m2m_reverse_field_name()
        for pair in _pairs(ids, model=link.remote_field.through, own=own, other=other):
            found[getattr(pair, f"{own}_id")].append(getattr(pair, other))
    else:
        for child in _by_links(ids, model=link.related_model, name=link.field.name):
            found[getattr(child, link.field.attname)].append(child)
    for row in rows:
        for child in () if link.many_to_many else found[row.pk]:
            link.field.set_cached_value(child, row)
        cache = getattr(row, _CACHE, {})
        if not isinstance(cache, _Children):
            setattr(row, _CACHE, cache := _Children(row, cache))
        cache[link.name] = found[row.pk]


class _Children(dict[str, Any]):
    """Django's store of prefetched rows. A list becomes the queryset it expects only on demand."""

    def __init__(self, row: Any, known: dict[str, Any]) -> None:
        super().__init__(known)
        self.row = row

    def __getitem__(self, name: str) -> Any:
        found = super().__getitem__(name)
        if isinstance(found, list):
            del self[name]
            self[name] = rows = getattr(self.row, name).get_queryset()
            rows._result_cache, rows._prefetch_done = found, True
            return rows
        return found


def set_children(row: Any, name: str, rows: list[Any]) -> None:
    """Make `children` give these for a row that has none read yet, without a query."""
    setattr(row, _CACHE, {name: rows})


def _read(row: Any, name: str) -> Any:
    return getattr(row, _CACHE, {}).get(name)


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
    if (known := _read(row, name)) is not None:
        return list(known)
    if row.pk is None or row._meta.get_field(name).many_to_many:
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


@prepared
def _by_ids(ids: str, *, model: Any, only: tuple[str, ...]) -> Any:
    rows = model._base_manager.filter(Among("pk", ids)).order_by()
    return rows.only(*only) if only else rows


@prepared
def _by_links(ids: str, *, model: Any, name: str) -> Any:
    return model._default_manager.filter(Among(name, ids))


@prepared
def _pairs(ids: str, *, model: Any, own: str, other: str) -> Any:
    return model._default_manager.filter(Among(own, ids)).select_related(other).order_by("pk")


def _group_paths(paths: Iterable[str]) -> dict[str, list[str]]:
    onward = defaultdict(list)
    for path in filter(None, paths):
        name, _, rest = path.partition("__")
        onward[name].append(rest)
    return onward


def _steps(model: Any, paths: Iterable[str], prefix: str) -> Iterator[Any]:
    for name, rests in _group_paths(paths).items():
        link = model._meta.get_field(name)
        if link.one_to_many or link.many_to_many:
            rows = with_related(link.related_model._default_manager.all(), *rests)
            yield Prefetch(prefix + name, rows)
        else:
            yield prefix + name
            yield from _steps(link.related_model, rests, f"{prefix}{name}__")
