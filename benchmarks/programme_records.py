"""The invented records of `benchmarks.programme`. All but the campaigns are written in bulk."""

import datetime
import random
from typing import Any

from django.db import transaction
from django.utils import timezone

from benchmarks.scale.wording import report_text
from growth import tasks
from growth.design.life.models import LifeLimit, ServiceRecord
from growth.design.maintenance.models import Downtime, PreventiveTask
from growth.design.prediction.models import Design
from growth.models import Run
from growth.services.staleness import mark_stale
from praca.journal import services as journal
from praca.problems.models import Problem
from praca.projects.models import Item, Unit
from tests.world import World

PARTS = ("valve", "seal", "pump", "bearing", "harness", "bracket", "sensor", "actuator", "filter")
STATES = {"closed": 80, "analysis": 8, "review": 4, "action": 6, "approval": 2}
ITEMS, UNITS, RUNS, REPORTS, DAYS = 5000, 10_000, 10_000, 5000, 1500
chance = random.Random(1)


def invent() -> None:
    with transaction.atomic():
        world: Any = World()
        systems, parts = invent_tree(world.project)
        units = _units(world.project, parts[: UNITS // 5])
        campaigns = {
            each.pk: world.campaign(each.key, item=each, default_severity=[0.001, 0.01])
            for each in systems
        }
        reports = _reports(world, units)
        _runs(world, campaigns, units, reports)
        _life_and_maintenance(world.project, units, reports)
        _design(world.project, parts)
        mark_stale(each.pk for each in campaigns.values())
    for campaign in campaigns.values():
        tasks.refresh(campaign.pk)


def invent_tree(project: Any) -> tuple[list[Item], list[Item]]:
    """Ten systems of ten assemblies, which share the parts."""

    def add(rows: Any) -> list[Item]:
        return Item.objects.bulk_create(
            Item(project=project, parent=parent, key=key, name=name, part_number=f"PN-{key}")
            for parent, key, name in rows
        )

    root = project.root_item
    systems = add((root, f"S{n}", f"System {n}") for n in range(10))
    assemblies = add(
        (system, f"A{s}-{n}", f"Assembly {s}.{n}")
        for s, system in enumerate(systems)
        for n in range(10)
    )
    places = ((assemblies[n % 100], n // 100) for n in range(ITEMS - 111))
    parts = add(
        (whole, f"P{whole.key[1:]}-{n}", f"{whole.name} {chance.choice(PARTS)}, position {n}")
        for whole, n in places
    )
    return systems, parts


def _units(project: Any, parts: list[Item]) -> list[Unit]:
    return Unit.objects.bulk_create(
        Unit(project=project, item=parts[n // 5], serial=f"SN{n:05d}", lot=f"L{n % 90}")
        for n in range(UNITS)
    )


def day_at(share: float) -> datetime.date:
    return timezone.localdate() - datetime.timedelta(days=DAYS * (1 - share))


def _reports(world: Any, units: list[Unit]) -> list[Problem]:
    """Each names a unit, and one in ten is a failure."""
    reports = []
    for n in range(1, REPORTS + 1):
        (state,) = chance.choices(list(STATES), list(STATES.values()))
        unit, failed, found = chance.choice(units), n % 10 == 0, day_at(n / REPORTS)
        reports.append(
            Problem(
                **report_text(chance),
                **{"project": world.project, "sequence": n, "entered": n, "number": f"LV-{n:04d}"},
                **{"state": state, "date_identified": found, "item": unit.item, "unit": unit},
                **{"counts_as_failure": failed, "seen_in_run": failed},
                initiator=world.engineer,
                kind="failure" if failed else "nonconformance",
                signers=["engineer", "sma"] if state in ("review", "approval") else [],
                closed_on=found if state == "closed" else None,
            )
        )
    journal.create_many(world.engineer, "report.submitted", reports)
    return reports


def _runs(world: Any, campaigns: dict[int, Any], units: list[Unit], reports: Any) -> None:
    """Each is of a unit, in its system's campaign. Every failure has its run."""
    types = {pk: campaign.default_test_type for pk, campaign in campaigns.items()}
    failures = {each.sequence * RUNS // REPORTS: each for each in reports if each.seen_in_run}
    runs = []
    for n in range(1, RUNS + 1):
        report = failures.get(n)
        unit: Any = report.unit if report else chance.choice(units)
        system = unit.item.parent.parent_id
        runs.append(
            Run(
                **{"project": world.project, "campaign": campaigns[system], "unit": unit},
                **{"number": n, "entered": n, "date": day_at(n / RUNS), "test_type": types[system]},
                **{"hours": chance.randint(10, 400) / 10, "cycles": chance.randint(1, 50)},
                **{"outcome": "fail" if report else "pass", "problem": report},
                logged_by=world.engineer,
            )
        )
    Run.objects.bulk_create(runs)


def _life_and_maintenance(project: Any, units: list[Unit], reports: list[Problem]) -> None:
    ours, tracked = {"project": project, "basis": "Invented."}, [each.item for each in units[::5]]
    LifeLimit.objects.bulk_create(
        LifeLimit(**ours, item=item, clock="hours", limit=120) for item in tracked[::10]
    )
    ServiceRecord.objects.bulk_create(
        ServiceRecord(**ours, unit=unit, prior_hours=chance.randint(0, 80)) for unit in units[::5]
    )
    PreventiveTask.objects.bulk_create(
        PreventiveTask(
            project=project, item=item, name="Inspect", interval_hours=500, duration_hours=2
        )
        for item in tracked[::7]
    )
    Downtime.objects.bulk_create(
        Downtime(problem=each, repair_hours=3, logistics_hours=20, administrative_hours=1)
        for each in reports
        if each.counts_as_failure
    )


def _design(project: Any, parts: list[Item]) -> None:
    Design.objects.create(item=project.root_item, goal=0.95, operating_hours=10)
    Design.objects.bulk_create(
        Design(item=each, failure_rate=chance.uniform(0.1, 1.5), source="Data") for each in parts
    )
