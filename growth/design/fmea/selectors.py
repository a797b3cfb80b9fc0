import datetime
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from growth.design.fmea.models import CRITICAL, FailureMode, ModeQuerySet, rank
from growth.design.fmea.observed import Observed
from growth.design.fmea.since_acceptance import Since
from praca.accounts.models import User
from praca.projects.models import Item, Project
from praca.projects.selectors import walk_tree


def modes_for(user: User, project: Project) -> ModeQuerySet:
    modes = FailureMode.objects.visible_to(user).filter(project=project)
    return modes.select_related("project", "item")


class SightingRow(NamedTuple):
    date: datetime.date
    problem: str
    run: int | None
    since_acceptance: Since | None


def sighting_rows(observed: Observed, mode_id: int) -> list[SightingRow]:
    """Newest first, with the numbers of their reports and runs."""
    seen = observed.of(mode_id)
    numbers = dict(observed.reports_of(mode_id).values_list("pk", "number"))
    return [
        SightingRow(
            each.date,
            numbers[each.report],
            each.run.number if each.run else None,
            seen.since_acceptance.get(each),
        )
        for each in reversed(seen.sightings)
        if each.report in numbers  # Unless it was voided between the two reads.
    ]


@dataclass
class Worksheet:
    """An item's own figures, without its parts'."""

    item: Item
    depth: range
    modes: int = 0
    critical: int = 0
    worst: str = ""
    observed: int = 0
    unforeseen: int = 0


def worksheets(project: Project, observed: Observed) -> list[Worksheet]:
    sheets = {item.pk: Worksheet(item, range(depth)) for depth, item in walk_tree(project)}
    for mode in observed.index.modes:
        sheet = sheets[mode.item_id]
        sheet.observed += observed.of(mode.id).count
        if not mode.retired_on:
            sheet.modes += 1
            sheet.critical += mode.criticality in CRITICAL
            sheet.worst = min(sheet.worst, mode.criticality, key=rank)
    for item, count in Counter(each.item for each in observed.unforeseen).items():
        sheets[item].unforeseen = count
    return list(sheets.values())
