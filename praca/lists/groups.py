"""The report list in groups. A count is of the whole group, whichever page is shown."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db.models import Case, Count, F, Q, QuerySet, When
from django.db.models.functions import Coalesce

from praca.accounts.models import User
from praca.codes.models import DefectCode
from praca.common.orm.queries import explicit_ordering
from praca.common.orm.related import by_ids
from praca.lists.extra_filters import as_text
from praca.lists.pages import Reports, ids_in
from praca.problems.models import ExtraField, Problem
from praca.projects.models import Item, Project


@dataclass(frozen=True)
class Grouping:
    label: str
    key: Any  # The expression that gives a report's group.
    # Given the keys that occur, the name of each, in the order of the groups.
    names: Callable[[list[Any]], dict[Any, str]]
    blank: str = "Not given"


@dataclass(frozen=True)
class Group:
    key: Any
    name: str
    count: int
    start: int  # How many reports come before it.


def _in_order(words: Iterable[tuple[Any, Any]]) -> Callable[[list[Any]], dict[Any, str]]:
    """A choice that is no longer offered comes after the others."""
    known = {key: str(name) for key, name in words}
    return lambda keys: (
        {key: known[key] for key in known if key in keys}
        | {key: str(key) for key in sorted(keys) if key not in known}
    )


def _choice(name: str, label: str) -> Grouping:
    field: Any = Problem._meta.get_field(name)
    return Grouping(label, F(name), _in_order(field.choices))


def _records(model: Any, name: Callable[[Any], str] = str) -> Callable[[list[Any]], dict[Any, str]]:
    def names(ids: list[int]) -> dict[int, str]:
        named = {row.pk: name(row) for row in by_ids(model, ids)}
        return dict(sorted(named.items(), key=lambda each: (each[1].casefold(), each[0])))

    return names


GROUPINGS = {
    "state": _choice("state", "State"),
    "assignee": Grouping("Assignee", F("assignee"), _records(User), "Nobody"),
    "item": Grouping("Item", F("item"), _records(Item, lambda item: f"{item.name} ({item.key})")),
    "kind": _choice("kind", "Kind"),
    "red_flag": Grouping(
        "Red flag", F("red_flag"), _in_order([(True, "Red flag"), (False, "No red flag")])
    ),
    "impact": _choice("impact", "Impact"),
    "code": Grouping("Defect code", Coalesce("final_code", "initial_code"), _records(DefectCode)),
    "root_cause_category": _choice("root_cause_category", "Root cause"),
    "disposition": _choice("disposition", "Disposition"),
    "initiator": Grouping("Initiator", F("initiator"), _records(User)),
}


def groupings_for(project: Project | None, extras: Sequence[ExtraField]) -> dict[str, Grouping]:
    if project is None:
        return {"project": Grouping("Project", F("project"), _records(Project)), **GROUPINGS}
    return GROUPINGS | {
        extra.name: Grouping(
            extra.label, as_text(extra), _in_order((each, each) for each in extra.choices)
        )
        for extra in extras
        if extra.kind == ExtraField.Kind.CHOICE
    }


def groups_of(problems: QuerySet[Problem], by: Grouping) -> list[Group]:
    """Those that hold a report. Reports with no value come last."""
    counts = dict(problems.order_by().values_list(by.key).annotate(count=Count("*")))
    names = by.names([key for key in counts if key not in (None, "")])
    names |= {key: by.blank for key in counts if key in (None, "")}
    groups, start = [], 0
    for key, name in names.items():
        groups.append(Group(key, name, counts[key], start))
        start += counts[key]
    return groups


class GroupedReports(Reports):
    """The counts say which groups a page touches, so that only those are sorted."""

    def __init__(self, problems: QuerySet[Problem], by: Grouping, only: tuple[str, ...]) -> None:
        super().__init__(problems, None, only)
        self.by = by

    @cached_property
    def groups(self) -> list[Group]:
        return groups_of(self.problems, self.by)

    @cached_property
    def _count(self) -> int:
        return sum(group.count for group in self.groups)

    def _touched(self, start: int, stop: int) -> list[Group]:
        return [
            each for each in self.groups if each.start < stop and start < each.start + each.count
        ]

    def _page(self, part: slice) -> list[Problem]:
        if not (groups := self._touched(part.start, part.stop)):
            return []
        tests = [Q(group__isnull=True) if g.key is None else Q(group=g.key) for g in groups]
        problems = self.problems.alias(group=self.by.key).filter(Q(*tests, _connector=Q.OR))
        if groups[1:]:
            rank = Case(*(When(test, then=place) for place, test in enumerate(tests)))
            problems = problems.order_by(rank, *(explicit_ordering(problems) or ["-id"]))
        within = slice(part.start - groups[0].start, part.stop - groups[0].start)
        ids = ids_in(problems, sum(group.count for group in groups), within)
        return _read_with_group(ids, self.by, self.only)


def _read_with_group(ids: list[int], by: Grouping, only: tuple[str, ...]) -> list[Problem]:
    """A report that changed since the count must not stand under another group's name."""
    rows = Problem.objects.filter(pk__in=ids).only(*only).annotate(group=by.key).order_by()
    found = {row.pk: row for row in rows}
    return [found[pk] for pk in ids]
