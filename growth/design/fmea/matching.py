"""Which mode a report names, and whether it was foreseen.

A report holds only words, which may be signed. They are matched when read, so nothing that is done
to the FMEA can change a report.
"""

import datetime
import sys
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

from django.db import models
from django.db.models import Case, When

from growth.design.fmea.models import ACCEPTED, RETIRED, FailureMode, keys_of, wording_key
from praca.common.orm.prepared import prepared
from praca.journal.selectors import last_sequence
from praca.problems.models import Problem
from praca.projects.models import Item

MOST_OFFERED = 500
_LAST = sys.maxsize  # A place after every entry of the journal.


class Foresight(models.TextChoices):
    FORESEEN = "foreseen", "Foreseen"
    NOT_LISTED = "not_listed", "Not in the FMEA"
    ADDED_LATER = "added_later", "Added to the FMEA afterwards"
    RETIRED = "retired", "Its mode had been retired"
    NO_MODE = "no_mode", "No mode yet"


class Listed(NamedTuple):
    """As much of a mode as matching needs."""

    id: int
    item_id: int
    name: str
    other_names: str
    criticality: str
    identified_on: datetime.date
    entered: int
    retired_on: datetime.date | None
    accepted_on: datetime.date | None = None
    # The places in the journal of the retirement and the acceptance that stand.
    retired_entered: int | None = None
    accepted_entered: int | None = None

    def stood_on(self, date: datetime.date, entered: int) -> bool:
        """Within one day, the journal tells whether the mode or the report came first."""
        listed = (self.identified_on, self.entered) < (date, entered)
        return listed and not self.retired_before(date, entered)

    def retired_before(self, date: datetime.date, entered: int) -> bool:
        if not self.retired_on:
            return False
        return (self.retired_on, self.retired_entered or _LAST) < (date, entered)


@dataclass(frozen=True)
class Match:
    candidates: tuple[Listed, ...] = ()  # On the item, above it and below it.
    nearest: tuple[Listed, ...] = ()  # Several, if only parts of the item list the mode.

    @property
    def mode(self) -> Listed | None:
        return self.nearest[0] if len(self.nearest) == 1 else None

    @property
    def live(self) -> bool:
        return any(not each.retired_on for each in self.nearest)

    def foresight(self, date: datetime.date, entered: int) -> Foresight:
        if not self.candidates:
            return Foresight.NOT_LISTED
        if any(each.stood_on(date, entered) for each in self.candidates):
            return Foresight.FORESEEN
        over = not self.live and any(each.retired_before(date, entered) for each in self.nearest)
        return Foresight.RETIRED if over else Foresight.ADDED_LATER

    def foresaw_all(self, first: datetime.date, last: datetime.date) -> bool:
        return any(e.stood_on(first, 0) and e.stood_on(last, _LAST) for e in self.candidates)


@prepared
def _modes_of(project_id: int) -> Any:
    modes = FailureMode.objects.filter(project=project_id).annotate(
        retired_entered=Case(
            When(retired_on__isnull=False, then=last_sequence(FailureMode, RETIRED))
        ),
        accepted_entered=Case(
            When(accepted_on__isnull=False, then=last_sequence(FailureMode, ACCEPTED))
        ),
    )
    return modes.values_list(*Listed._fields)


def _with_unsaved(modes: list[Listed], unsaved: Iterable[FailureMode]) -> list[Listed]:
    by_id = {mode.id: mode for mode in modes}
    for place, mode in enumerate(unsaved, 1):
        pk, entered = (mode.pk, mode.entered) if mode.pk else (-place, _LAST)
        words = (mode.name, mode.other_names, mode.criticality)
        by_id[pk] = Listed(pk, mode.item_id, *words, mode.identified_on, entered, mode.retired_on)
    return list(by_id.values())


@prepared
def any_mode(project_id: int) -> models.QuerySet[FailureMode, tuple[int]]:
    return FailureMode.objects.filter(project=project_id).order_by().values_list("pk")[:1]


class Index:
    """A project's modes by their wordings. It takes one query, and one more for the tree.

    `unsaved` are new or edited modes, to be matched as if they had been saved.
    """

    def __init__(self, project_id: int, unsaved: Iterable[FailureMode] = ()) -> None:
        self.project_id = project_id
        self.modes = _with_unsaved(list(map(Listed._make, _modes_of(project_id))), unsaved)
        self._lineages: dict[int, list[int]] = {}
        self._matches: dict[tuple[int, str], Match] = {}

    @cached_property
    def _tree(self) -> dict[int, tuple[int | None, str]]:
        rows = Item.objects.filter(project=self.project_id).order_by()
        return {pk: (parent, key) for pk, parent, key in rows.values_list("pk", "parent", "key")}

    @cached_property
    def _modes_by_wording(self) -> dict[str, dict[int, list[Listed]]]:
        found: dict[str, dict[int, list[Listed]]] = defaultdict(lambda: defaultdict(list))
        for mode in self.modes:
            for key in keys_of(mode.name, mode.other_names):
                found[key][mode.item_id].append(mode)
        return found

    @cached_property
    def _below(self) -> dict[tuple[str, int], list[Listed]]:
        found: dict[tuple[str, int], list[Listed]] = defaultdict(list)
        for key, by_item in self._modes_by_wording.items():
            for item, modes in by_item.items():
                for above in self.lineage(item)[1:]:
                    found[key, above] += modes
        return found

    def limited_to(self, modes: list[Listed]) -> "Index":
        """An index of these modes alone, on the same tree. It takes no query."""
        other = object.__new__(Index)
        other.project_id, other.modes, other._matches = self.project_id, modes, {}
        other._tree, other._lineages = self._tree, self._lineages
        return other

    def key_of(self, item: int) -> str:
        return self._tree[item][1]

    def lineage(self, item: int) -> list[int]:
        """The item, then each one above it."""
        if item not in self._lineages:
            line = [item]
            # An item made since the tree was read has no known parent yet.
            while parent := self._tree.get(line[-1], (None, ""))[0]:
                line.append(parent)
            self._lineages[item] = line
        return self._lineages[item]

    def match(self, item: int, text: str) -> Match:
        """The item's own mode; else the nearest above; else a part's. Retired ones come last."""
        if (item, text) not in self._matches:
            self._matches[item, text] = self._match(item, wording_key(text))
        return self._matches[item, text]

    def _match(self, item: int, key: str) -> Match:
        if not (by_item := self._modes_by_wording.get(key)):
            return _NO_MATCH
        tiers = [by_item.get(each, []) for each in self.lineage(item)]
        tiers.append(self._below.get((key, item), []))
        live = [[mode for mode in tier if not mode.retired_on] for tier in tiers]
        nearest = next(filter(None, live), None) or next(filter(None, tiers), [])[-1:]
        return Match(tuple(mode for tier in tiers for mode in tier), tuple(nearest))

    def near(self, item: int) -> list[Listed]:
        """The live modes of the item, then of those above it, then of its parts."""
        line = self.lineage(item)
        live = [mode for mode in self.modes if not mode.retired_on]
        above = [mode for each in line for mode in live if mode.item_id == each]
        return above + [mode for mode in live if item in self.lineage(mode.item_id)[1:]]


_NO_MATCH = Match()


def offered_for(problem: Problem) -> dict[str, str]:
    """The names that its analysis can choose from, each with where it would then be counted."""
    index, offered = Index(problem.project_id), {}
    if not index.modes:
        return {}
    names: dict[str, str] = {}
    for each in index.near(problem.item_id):
        names.setdefault(wording_key(each.name), each.name)
    for name in islice(names.values(), MOST_OFFERED):
        if mode := index.match(problem.item_id, name).mode:
            rated = f"criticality {mode.criticality}" if mode.criticality else "not rated"
            offered[name] = f"{index.key_of(mode.item_id)}, {rated}"
        else:
            offered[name] = "Several parts: name the part as the report’s item"
    return offered
