"""The invented records of `benchmarks.vehicles`. They are written in bulk, and have no journal."""

import random
from typing import Any

from django.db import transaction

from benchmarks.programme_records import day_at, invent_tree
from growth import tasks
from growth.design.life.models import LifeLimit
from growth.models import Run
from growth.services.staleness import mark_stale
from praca.common.orm.bulk import insert
from praca.hardware.models import Installation, Lot
from praca.problems.models import DefectivePart, Problem
from praca.projects.models import Item, Project, Unit
from tests.world import World

VEHICLES, REPORTS, RUNS_EACH = 50, 100_000, 40
chance = random.Random(1)


def invent() -> None:
    with transaction.atomic():
        world: Any = World()
        systems, parts = invent_tree(world.project)
        vehicles = _vehicles(world.project, in_lots=parts[::10])
        reports = _reports(world, [unit for units in vehicles for unit in units.values()])
        campaigns = [
            world.campaign(each.key, item=each, default_severity=[0.001, 0.01]) for each in systems
        ]
        _runs(world, campaigns, vehicles, reports)
        LifeLimit.objects.bulk_create(
            LifeLimit(project=world.project, item=item, clock="hours", limit=90, basis="Invented.")
            for item in parts[1::50]
        )
        mark_stale(each.pk for each in campaigns)
    for campaign in campaigns:
        tasks.refresh(campaign.pk)


def _vehicles(project: Project, in_lots: list[Item]) -> list[dict[int, Unit]]:
    """Each has one of every item, by the item's id. Ten vehicles share each lot."""
    own, items, start = {"project": project}, list(project.items.order_by("pk")), day_at(0)
    lots = {(i.pk, n): Lot(**own, item=i, code=f"L{i.pk}-{n}") for i in in_lots for n in range(5)}
    insert(list(lots.values()))
    vehicles = []
    for n in range(VEHICLES):
        units = {
            item.pk: Unit(**own, item=item, serial=f"{item.pk}-{n}", lot=f"L{item.pk}-{n % 5}")
            for item in items
            if (item.pk, 0) not in lots
        }
        units[items[0].pk].serial = f"V{n}"
        insert(list(units.values()))
        rows = [
            Installation(
                **own,
                parent=units[item.parent_id or 0],
                unit=units.get(item.pk),
                lot=lots.get((item.pk, n % 5)),
                date=start,
            )
            for item in items[1:]
        ]
        insert(rows)
        vehicles.append(units)
    return vehicles


def _reports(world: Any, units: list[Unit]) -> list[Problem]:
    """Each names a unit. One in 50 is open, one in 200 a failure, and one in 5 names its part."""
    reports = []
    for n in range(1, REPORTS + 1):
        unit, failed, found = chance.choice(units), n % 200 == 0, day_at(n / REPORTS)
        is_open = chance.random() < 0.02
        reports.append(
            Problem(
                **{"project": world.project, "sequence": n, "entered": n, "number": f"LV-{n:04d}"},
                **{"title": f"Fault {n}", "description": "Invented.", "date_identified": found},
                **{"item_id": unit.item_id, "unit": unit, "initiator": world.engineer},
                **{"counts_as_failure": failed, "seen_in_run": failed},
                kind="failure" if failed else "nonconformance",
                state="analysis" if is_open else "closed",
                closed_on=None if is_open else found,
            )
        )
    insert(reports)
    named: list[Any] = reports[::5]
    insert(
        [DefectivePart(problem=r, name="Part", serial=r.unit.serial, lot=r.unit.lot) for r in named]
    )
    return reports


def _runs(world: Any, campaigns: list[Any], vehicles: list[Any], reports: list[Problem]) -> None:
    """Passes of each vehicle's systems, and a failed run for each failure."""
    happened: list[tuple[Any, Any, Any, Problem | None]] = [
        (day_at(n / RUNS_EACH), campaign, units[campaign.item_id], None)
        for units in vehicles
        for n, campaign in enumerate(campaigns * (RUNS_EACH // len(campaigns)))
    ]
    failures = (each for each in reports if each.seen_in_run)
    happened += [(each.found_on, chance.choice(campaigns), each.unit, each) for each in failures]
    types = {campaign.pk: campaign.default_test_type for campaign in campaigns}
    Run.objects.bulk_create(
        Run(
            **{"project": world.project, "campaign": campaign, "test_type": types[campaign.pk]},
            **{"number": n, "entered": n, "date": date, "unit": unit, "hours": 10},
            **{"outcome": "fail" if report else "pass", "problem": report},
            logged_by=world.engineer,
        )
        for n, (date, campaign, unit, report) in enumerate(sorted(happened, key=lambda r: r[0]), 1)
    )


def structure_as_csv(project: Project) -> str:
    """One more vehicle, with a unit of every item."""
    rows = (
        f"NEW{item.pk},{item.key},NEW{item.parent_id},{day_at(1)}"
        if item.parent_id
        else f"NEW{item.pk},{item.key},,"
        for item in project.items.all()
    )
    return "\n".join(["serial,item,installed_in,installed_on", *rows])
