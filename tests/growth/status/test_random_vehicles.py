"""As-built, ages and readiness on random histories, against a replay of one day at a time."""

import random
from contextlib import suppress
from dataclasses import dataclass, replace

import pytest
from django.core.exceptions import ValidationError

from growth.design.life.ages import Ageing
from growth.design.life.logbooks import Tree, read_logbooks
from growth.status.scope import Scope
from growth.status.selectors import brief_status
from praca.articles.services import add_lines
from praca.hardware import services
from praca.hardware.structure import Contents
from tests.growth.status.desk import Desk
from tests.praca.hardware.shop import Shop
from tests.world import day, version

LAST, NEVER = 12, 99
SERIALS = ["S1", "S2", "E1", "E2", "P1", "P2", "P3"]
USUAL_PARENTS = {"S": "P", "E": "S", "P": "E"}  # A stage in a pump tries the rule on loops.
UNDER = {"S": "EP", "E": "P", "P": ""}


@dataclass(frozen=True)
class Stay:
    part: str
    parent: str
    start: int
    end: int = NEVER


def parents_on(stays, date, whole_day=False):
    return [
        (each.part, each.parent)
        for each in stays
        if each.start <= date < each.end or (whole_day and date == each.end)
    ]


def inside(pairs, whole):
    found = [whole]
    for at in found:
        found += [part for part, parent in pairs if parent == at and part not in found]
    return set(found[1:])


def possible(stays):
    for date in range(LAST + 1):
        pairs = parents_on(stays, date)
        twice = len({part for part, _ in pairs}) < len(pairs)
        if twice or any(parent == part or parent in inside(pairs, part) for part, parent in pairs):
            return False
    return True


def build(shop, draw):
    """Entries in any order of date. Each must be taken exactly when the replay allows it."""
    stays, user = {}, shop.world.sma
    for _ in range(40):
        row, start = draw.choice([None, None, *stays]), draw.randint(1, LAST - 1)
        end = draw.choice([NEVER, NEVER, draw.randint(start + 1, LAST)])
        removal = {"removed_on": day(end), "removal_reason": "x"} if end < NEVER else {}
        if row and draw.random() < 0.1:
            services.void(user, row, version(row), "Wrong.")
            del stays[row]
            continue
        part = draw.choice(SERIALS[draw.choice([0, 2, 2, 2]) :])
        parent = draw.choice([each for each in SERIALS if each[0] == USUAL_PARENTS[part[0]]])
        stay = replace(stays[row], start=start, end=end) if row else Stay(part, parent, start, end)
        allowed, saved = possible([*(stays[each] for each in stays if each != row), stay]), None
        with suppress(ValidationError):
            if row:
                values = {"date": day(start), "removed_on": None} | removal
                saved = services.correct(user, row, version(row), "Wrong.", **values)
            else:
                saved = shop.install(part, parent, start, **removal)
        assert bool(saved) == allowed, stay
        if saved:
            stays[saved] = stay
    return list(stays.values())


def blocks(vehicle, pairs, serial, kind):
    held = inside(pairs, vehicle) | {vehicle}
    items = {letter for each in held for letter in each[0] + UNDER[each[0]]}
    missing = {
        letter
        for each in held
        if UNDER[each[0]] and UNDER[each[0]][0] not in {part[0] for part in inside(pairs, each)}
        for letter in UNDER[each[0]]
    }
    return serial in held or serial[0] in (items if kind == "failure" else missing)


@pytest.mark.parametrize("seed", range(3))
def test_against_a_naive_replay(world, seed):
    shop, draw, campaign = Shop(world), random.Random(seed), Desk(world).met()
    units = {serial: shop[serial] for serial in SERIALS}
    runs = [(draw.choice(SERIALS), draw.randint(1, LAST), 2**n) for n in range(8)]
    for serial, date, hours in runs:
        world.run(campaign, date=day(date), unit=units[serial], hours=hours)
    filed = [
        (draw.choice(SERIALS), draw.choice(["failure", *["nonconformance"] * 3])) for _ in "12345"
    ]
    reports = [world.file(unit=units[serial], kind=kind) for serial, kind in filed]
    stays = build(shop, draw)
    add_lines(world.engineer, reports[0], [{"unit": units[filed[0][0]], "hold": True}])

    for date in range(LAST + 1):
        for whole in ("S1", "E2"):
            found = {part.serial for part in Contents(units[whole], day(date)).parts}
            assert found == inside(parents_on(stays, date), whole)
    for book in read_logbooks(Tree(world.project)):
        serial = book.unit.serial
        aged = (h for on, d, h in runs if serial in {on, *inside(parents_on(stays, d, True), on)})
        assert (Ageing(book, "hours").age or 0) == sum(aged), serial
    pairs = parents_on(stays, LAST)
    vehicles = [serial for serial in SERIALS if inside(pairs, serial)]
    assert vehicles
    for vehicle in vehicles:
        found = brief_status(Scope(world.project, unit=units[vehicle]))["blockers"]
        wanted = {
            r.number
            for r, about in zip(reports, filed, strict=True)
            if blocks(vehicle, pairs, *about)
        }
        on_hold = filed[0][0]
        on_the_shelf = on_hold not in {part for part, _ in pairs}
        held = on_hold in {vehicle, *inside(pairs, vehicle)}
        held |= on_the_shelf and blocks(vehicle, pairs, on_hold, "nonconformance")
        assert {each["problem"] for each in found if each["problem"]} == wanted, vehicle
        assert ("article_held" in {each["kind"] for each in found}) == held
